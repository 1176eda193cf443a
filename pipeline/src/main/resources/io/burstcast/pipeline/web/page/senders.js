// Who sends a stream's requests, what would meet its target, and the what-ifs that a report was asked.

/** @param {Detail} detail */
function showSenders({ sources, remedies, whatIfs = [] }) {
  byId("senders").hidden = sources.length === 0;
  fillTable(
    "sender-list",
    ["Source", "Of arrivals", "Of work", "Of bursts", "Mean response", "p99"],
    sources.map((source) => [
      `${source.field}=${source.value}`,
      percent(source.arrivalShare),
      percent(source.workShare),
      percent(Math.max(0, Math.min(100, Math.round(100 * source.burstShare))) / 100),
      duration(source.response?.mean),
      duration(source.response?.p99),
    ]),
  );
  byId("remedies").hidden = remedies.length === 0;
  fillTable(
    "remedy-list",
    ["Change", "Further servers", "Requests refused"],
    remedies.map((remedy) => [remedy.change, whole(remedy.servers), percent(remedy.refused)]),
  );
  byId("asked").hidden = whatIfs.length === 0;
  fillTable(
    "asked-list",
    ["Change", "Utilization", "Mean response", "p99", "Likely range of p99", "Dropped"],
    whatIfs.map(({ change, queue, response, interval, loss }) => [
      change,
      percent(queue?.utilization),
      duration(response?.mean),
      duration(response?.p99),
      responseRange(interval, "p99"),
      percent(loss ?? 0),
    ]),
  );
}

/** @param {Interval | undefined} interval @param {Stat} stat */
function responseRange(interval, stat) {
  return interval?.responseLow ? `${duration(interval.responseLow[stat])} to ${duration(interval.responseHigh?.[stat])}` : UNKNOWN;
}
