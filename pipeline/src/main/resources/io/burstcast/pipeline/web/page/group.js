// A consumer group's lag, its members, and the wait with other numbers of them.

/** @param {Group} group */
function describeGroup({ topics, partitions, members, commitInterval, hottest }) {
  const commits = commitInterval == null ? "" : `, committing every ${duration(commitInterval)}`;
  const hot = hottest ? ` The hottest partition is ${hottest.name}, with ${percent(hottest.share)} of the records.` : "";
  return `${counted(members, "member")} on ${counted(partitions, "partition")}${topics.length ? ` of ${topics.join(", ")}` : ""}${commits}.${hot}`;
}

/** @param {Group} group */
function describeLag({ lag, drainSeconds }) {
  if (!lag) return "The lag is not known.";
  if (lag.records === 0) return "No lag.";
  const drain = drainSeconds == null ? "" : `, which would drain in ${duration(drainSeconds)}`;
  return `Lag: ${lag.estimated ? "about " : ""}${duration(lag.seconds)}, or ${counted(lag.records, "record")}${drain}.`;
}

/** @type {(detail: Detail, stat: PlottedStat) => void} */
function showGroup({ group, prediction }, stat) {
  byId("group").hidden = !group;
  byId("group-sizes").hidden = !group?.options.length;
  if (!group) return;
  say("group-hint", describeGroup(group));
  say("lag", describeLag(group), isHalted(group.state) ? "bad" : "quiet");
  fillTable(
    "consumers",
    ["Consumer", "Host", "Partitions", "Records", "Busy", "Lag"],
    group.consumers.map((each) => {
      const name = element("span", "", each.name);
      name.title = each.name;
      const busy = element("span", (each.utilization ?? 0) >= 1 ? "bad" : "", percent(each.utilization));
      return [name, each.host, whole(each.partitions), percent(each.share), busy, duration(each.lagSeconds)];
    }),
  );
  const target = targetOf(prediction);
  const own = STATS.find((each) => each === target?.stat && !target.response);
  const limited = own && target;
  const shown = own ?? stat;
  fillTable(
    "sizes",
    ["Consumers", "Busiest one", `Predicted ${statName(shown)} wait`],
    group.options.map(({ consumers, utilization, wait }) => [
      whole(consumers) + (consumers === prediction?.queue?.servers ? " (now)" : ""),
      percent(utilization),
      element("span", limited ? (wait[shown] > limited.seconds ? "bad" : "good") : "", duration(wait[shown])),
    ]),
  );
}
