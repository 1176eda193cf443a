// Sums a stream up in a word or two, and in a line.

/** @type {Record<string, [string, Tone]>} */
const STATUSES = {
  ok: ["OK", "good"],
  overloaded: ["Overloaded", "bad"],
  poor_fit: ["Poor fit", "warn"],
  unexplained: ["Unexplained", "warn"],
  failed: ["Failed", "bad"],
  late: ["Mostly late", "warn"],
  idle: ["Idle", "quiet"],
  warming_up: ["Warming up", "quiet"],
  no_service_time: ["No service time", "quiet"],
  stopped: ["Stopped", "bad"],
  stuck: ["Stuck", "bad"],
  absent: ["No such group", "warn"],
  unknown: ["Unknown", "warn"],
};

/**
 * Whether a consumer group leaves records waiting.
 * @param {string} status
 */
const isHalted = (status) => status === "stopped" || status === "stuck";

/** As long as the alert on it lasts. */
const RISE_IS_NEWS_SECONDS = 1800;

/** @type {(outcome: Outcome | undefined) => Target | undefined} */
function targetOf(outcome) {
  const parts = /^(response-)?(\w+)=([\d.]+)(us|ms|s)(?:,|$)/.exec(outcome?.capacity?.target ?? "");
  if (!parts) return undefined;
  const unit = parts[4] === "s" ? 1 : parts[4] === "ms" ? 1e-3 : 1e-6;
  return { stat: /** @type {Stat} */ (parts[2]), seconds: Number(parts[3]) * unit, response: Boolean(parts[1]) };
}

/** @param {Stat} stat */
const statName = (stat) => (stat === "p999" ? "p99.9" : stat);

/**
 * The time that a target limits, as it was observed or else as it is predicted.
 * @type {(outcome: Outcome, target?: Target) => Wait | undefined}
 */
function limitedTime({ observed, wait, response }, target) {
  return target?.response ? (observed?.response ?? response) : (observed?.wait ?? wait);
}

/**
 * Whether more are dropped than the target allows, which is 0.1% unless it says.
 * @param {Outcome} outcome
 */
function losesTooMuch({ status, loss, capacity }) {
  if (loss == null || !capacity || status === "unexplained") return undefined;
  return 100 * loss > Number(/loss=([\d.]+)%/.exec(capacity.target)?.[1] ?? 0.1);
}

/** @param {Outcome} outcome */
const missesTarget = (outcome) => losesTooMuch(outcome) || (missesTime(outcome) ?? losesTooMuch(outcome));

/** @param {Outcome} outcome */
function missesTime(outcome) {
  const target = targetOf(outcome);
  const time = limitedTime(outcome.status === "unexplained" ? { status: outcome.status, observed: outcome.observed } : outcome, target);
  return target && time ? time[target.stat] > target.seconds : undefined;
}

/** @type {(outcome: Outcome, change?: Change, asOf?: number) => HTMLElement} */
function badge(outcome, change, asOf = 0) {
  let [label, tone] = STATUSES[outcome.status] ?? [outcome.status, "quiet"];
  const missed = missesTarget(outcome);
  if (missed && outcome.status !== "overloaded" && !isHalted(outcome.status)) {
    [label, tone] = ["Over target", "bad"];
  } else if (outcome.status === "ok" && change?.direction === "up" && asOf - change.time < RISE_IS_NEWS_SECONDS) {
    [label, tone] = ["Burstier", "warn"];
  } else if (outcome.status === "ok" && missed === false) {
    label = "Within target";
  }
  return element("span", `badge ${tone}`, label);
}

/** @param {Brief} brief */
function summary(brief) {
  const target = targetOf(brief);
  const time = limitedTime(brief, target);
  if (!brief.wait || !time || isHalted(brief.status)) return brief.verdict;
  const stat = target?.stat ?? "p99";
  return `${statName(stat)} ${duration(time[stat])} · ${rate(brief.rate)} · ${percent(brief.utilization)} busy${brief.loss == null ? "" : ` · ${percent(brief.loss)} dropped`}`;
}
