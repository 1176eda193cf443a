// Sums a stream up in a word or two, and in a line.

/** @type {Record<string, [string, Tone]>} */
const STATUSES = {
  ok: ["OK", "good"],
  overloaded: ["Overloaded", "bad"],
  poor_fit: ["Poor fit", "warn"],
  unexplained: ["Unexplained", "warn"],
  failed: ["Failed", "bad"],
  failing: ["Requests fail", "bad"],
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
  const parts = /^(response-)?([\w.]+)=([\d.]+)(us|ms|s)(?:,|$)/.exec(outcome?.capacity?.target ?? "");
  if (!parts) return undefined;
  const unit = parts[4] === "s" ? 1 : parts[4] === "ms" ? 1e-3 : 1e-6;
  return { stat: parts[2], seconds: Number(parts[3]) * unit, response: Boolean(parts[1]) };
}

/** @param {string} stat */
const statName = (stat) => (stat === "p999" ? "p99.9" : stat);

/**
 * Whether more are dropped than the target allows, which is 0.1% unless it says.
 * @param {Outcome} outcome
 */
function losesTooMuch({ status, loss, capacity }) {
  if (loss == null || !capacity || status === "unexplained") return undefined;
  return 100 * loss > Number(/loss=([\d.]+)%/.exec(capacity.target)?.[1] ?? 0.1);
}

/**
 * A stream has a conclusion. A what-if has none, and meets its target if its traffic could still grow.
 * @param {Outcome} outcome
 */
const stateOf = ({ conclusion, capacity }) => conclusion?.state ?? (capacity?.headroom == null ? "unknown" : capacity.headroom < 1 ? "missed" : "met");

/** @type {(outcome: Outcome, change?: Change, asOf?: number) => HTMLElement} */
function badge(outcome, change, asOf = 0) {
  let [label, tone] = STATUSES[outcome.status] ?? [outcome.status, "quiet"];
  const state = stateOf(outcome);
  if (outcome.assumed && tone === "good") {
    [label, tone] = ["Load assumed", "quiet"];
  } else if (outcome.conclusion?.held) {
    [label, tone] = ["Input missing", state === "missed" ? "bad" : "warn"];
  } else if (state === "recovered") {
    [label, tone] = ["Recovered", "warn"];
  } else if (state === "missed" && tone !== "bad") {
    [label, tone] = ["Over target", "bad"];
  } else if (outcome.status === "ok" && change?.direction === "up" && asOf - change.time < RISE_IS_NEWS_SECONDS) {
    [label, tone] = ["Burstier", "warn"];
  } else if (outcome.status === "ok" && state === "met") {
    label = "Within target";
  }
  return element("span", `badge ${tone}`, label);
}

/** @param {Brief} brief */
function summary(brief) {
  const [limit] = brief.conclusion.limits;
  const time = limit ? (limit.observed ?? limit.predicted) : (brief.observed?.wait ?? brief.wait)?.p99;
  if (!brief.wait || time == null || isHalted(brief.status) || brief.status === "failing") return brief.conclusion.text;
  return `${statName(limit?.stat ?? "p99")} ${duration(time)} · ${rate(brief.rate)} · ${percent(brief.utilization)} ${brief.assumed ? "assumed" : "busy"}${brief.loss == null ? "" : ` · ${percent(brief.loss)} dropped`}`;
}
