// Sums a stream up in a word or two, and in a line.

/** @type {Record<string, [string, Tone]>} */
const STATUSES = {
  ok: ["OK", "good"],
  overloaded: ["Overloaded", "bad"],
  poor_fit: ["Poor fit", "warn"],
  failed: ["Failed", "bad"],
  late: ["Mostly late", "warn"],
  idle: ["Idle", "quiet"],
  warming_up: ["Warming up", "quiet"],
  no_service_time: ["No service time", "quiet"],
};

/** As long as the alert on it lasts. */
const RISE_IS_NEWS_SECONDS = 1800;

/** @type {(outcome: Outcome | undefined) => Target | undefined} */
function targetOf(outcome) {
  const parts = /^(\w+)=([\d.]+)(us|ms|s)$/.exec(outcome?.capacity?.target ?? "");
  if (!parts) return undefined;
  const unit = parts[3] === "s" ? 1 : parts[3] === "ms" ? 1e-3 : 1e-6;
  return { stat: /** @type {Stat} */ (parts[1]), seconds: Number(parts[2]) * unit };
}

/** @param {Stat} stat */
const statName = (stat) => (stat === "p999" ? "p99.9" : stat);

/** @param {Outcome} outcome */
function missesTarget(outcome) {
  const target = targetOf(outcome);
  return target && outcome.wait ? outcome.wait[target.stat] > target.seconds : undefined;
}

/** @type {(outcome: Outcome, change?: Change, asOf?: number) => HTMLElement} */
function badge(outcome, change, asOf = 0) {
  let [label, tone] = STATUSES[outcome.status] ?? [outcome.status, "quiet"];
  const missed = missesTarget(outcome);
  if (missed && outcome.status !== "overloaded") {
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
  if (!brief.wait) return brief.verdict;
  const stat = targetOf(brief)?.stat ?? "p99";
  return `${statName(stat)} ${duration(brief.wait[stat])} · ${rate(brief.rate)} · ${percent(brief.utilization)} busy`;
}
