// One stream's verdict, figures, charts, changes and model.

/** @type {Record<string, string>} */
const MODELS = {
  poisson: "Random arrivals at a constant rate (Poisson)",
  erlang: "Paced arrivals (Erlang gaps)",
  batch: "Arrivals in batches",
  mmpp: "Traffic that switches between levels (MMPP)",
  mmpp2: "Traffic that switches between two levels (MMPP)",
};

/**
 * The prediction of an idle or mostly late stream no longer describes it.
 * @param {Detail} detail
 */
const currentOf = (detail) => (["idle", "late"].includes(detail.status) ? undefined : detail.prediction);

/** @type {Record<string, string>} */
const TRUSTS = {
  reliable: "The predictions are reliable for this traffic.",
  unchecked: "The predictions hold if your queue is as described.",
  rough: "The predictions are a rough guide.",
  refuted: "Do not rely on the predictions.",
};

/** @param {Prediction | undefined} prediction */
const textbookName = (prediction) => `M/M/${prediction?.queue?.servers ?? 1}`;

/** @type {Record<string, string>} */
const ROUTINGS = { "round-robin": " in turn", random: " at random" };

/** @param {Queue} queue @param {Group | undefined} group */
function describeQueue({ servers, serviceMean, routing, inferred, hosts, shape }, group) {
  if (group) return `${counted(servers, "consumer")}, ${duration(serviceMean)} each${inferred ? " (learned)" : ""}`;
  if (shape) return `${counted(hosts, "host")}${servers > hosts ? ` of ${counted(servers / hosts, "server")}` : ""}, ${duration(serviceMean)} each`;
  const least = inferred && inferred.mostServers == null ? "at least " : "";
  const marked = inferred?.servers && inferred.service ? "" : inferred?.servers ? "servers " : inferred?.service ? "time " : undefined;
  const pool = `${least}${counted(servers, "server")}${ROUTINGS[routing ?? ""] ?? ""}`;
  return `${pool}, ${duration(serviceMean)} each${marked === undefined ? "" : ` (${marked}inferred)`}`;
}

class StreamView {
  #forecast = new ForecastView();
  #incidents = new IncidentView();
  #responses = new Chart("response-chart", { x: moment, y: duration });
  #waits = new Chart("wait-chart", { x: moment, y: duration });
  #traffic = new Chart("traffic-chart", { x: moment, y: rate });
  #dispersion = new Chart("dispersion-chart", { x: duration, y: number, logX: true, logY: true });
  #loads = new Chart("load-chart", { x: percent, y: duration, logY: true, height: 260 });

  /** @param {Detail} detail @param {PlottedStat} stat */
  show(detail, stat) {
    const current = currentOf(detail);
    say("name", detail.stream);
    fill(byId("badge"), badge(detail, detail.changes.recent.at(-1), detail.asOf));
    const restart = detail.restarted && `Restarted: ${detail.restarted}.`;
    const { text, trust } = detail.conclusion;
    // Under a conclusion, "good fit" would read as good news, although it is only about the model of the traffic.
    const findings = current?.wait ? current.reasons.filter(({ code }) => !code.endsWith("_fit") || code === "poor_fit").map((reason) => reason.text) : [detail.verdict];
    say("conclusion", text);
    say("verdict", [detail.note, trust && TRUSTS[trust], ...findings.filter((finding) => !text.includes(finding)), restart].filter(Boolean).join(" "));
    this.#showFigures(detail, current, stat);
    this.#incidents.show(detail);
    showSenders(detail);
    showGroup(detail, stat);
    this.#showWaits(detail, stat);
    this.#forecast.show(detail);
    this.#showResponses(detail, stat);
    this.#showTraffic(detail);
    this.#showLoads(detail, stat);
    this.#showChanges(detail.changes, detail.changesLoad);
    this.#showModel(detail.prediction?.model);
  }

  /** @param {Detail} detail @param {Prediction | undefined} now @param {PlottedStat} stat */
  #showFigures(detail, now, stat) {
    /** @type {(name: string, value: string, note: string, bad?: boolean) => HTMLElement} */
    const figure = (name, value, note, bad) =>
      element("div", "", element("dt", "", name), element("dd", bad ? "bad" : "", value, element("small", "", note)));
    const { queue, interval, capacity, observed } = now ?? {};
    const target = targetOf(now);
    const { state, servers: needed, headroom, limits, failed } = detail.conclusion;
    const missed = state === "missed";
    const range = interval ? `likely ${duration(interval.low[stat])} to ${duration(interval.high[stat])}` : "";
    const servers = queue ? describeQueue(queue, detail.group) : "";
    const about = queue?.approximate ? "≈ " : "";
    const over = limits.filter((limit) => missed && (limit.observed ?? limit.predicted ?? 0) > limit.seconds);
    const [slowWait, slowResponse] = [over.some((limit) => limit.time === "wait"), over.some((limit) => limit.response)];
    const fitted = now?.reasons.some(({ code }) => code === "reconstructed");
    const wait = observed?.wait
      ? figure(`Observed ${stat} wait`, duration(observed.wait[stat]), detail.group ? "from the commits" : observed.waitInferred || fitted ? "from response times" : "as logged", slowWait)
      : detail.group
        ? figure(`Observed ${stat} wait`, UNKNOWN, "from the commits")
        : figure("Replayed", duration(now?.replayed?.[stat]), "the real arrivals, queued");
    const response = observed?.response
      ? figure(`Observed ${stat} response`, duration(observed.response[stat]), `predicted: ${about}${duration(now?.response?.[stat])}`, slowResponse)
      : target?.response
        ? figure(`Predicted ${stat} response`, about + duration(now?.response?.[stat]), "wait and service", slowResponse)
        : detail.group
          ? figure("Lag", duration(detail.group.lag?.seconds), detail.group.lag ? counted(detail.group.lag.records, "record") : "", isHalted(detail.status))
          : figure(`${textbookName(now)} would say`, duration(now?.mm1?.[stat]), "the textbook, blind to bursts");
    const goals = limits.map((limit) => `${statName(limit.stat)}${limit.time === "wait" ? "" : ` ${limit.time.replace("_", " ")}`} ≤ ${duration(limit.seconds)}`);
    const goal = detail.conclusion.trust === "refuted" ? "withheld" : goals.length ? `for ${goals.join(", ")}` : capacity ? `for ${capacity.target}` : queue ? "no target is set" : "";
    const room = failed ? `${percent(failed)} failed` : headroom == null ? "" : `the target holds ${headroom < 1 ? "only " : ""}up to ${rate(headroom * (now?.rate ?? 0))}`;
    fill(
      byId("figures"),
      figure(`${detail.assumed ? "Assumed" : "Predicted"} ${stat} wait`, about + duration(now?.wait?.[stat]), range, slowWait && !observed?.wait),
      wait,
      response,
      now?.loss == null
        ? figure("Arrivals", rate(detail.rate), room)
        : figure("Arrivals", rate(detail.rate), `${about}${percent(now.loss)} dropped${now.replayedLoss == null ? "" : `, ${percent(now.replayedLoss)} in replay`}`, losesTooMuch(now)),
      figure(detail.assumed ? "Assumed utilization" : "Utilization", percent(queue?.utilization), servers, detail.status === "overloaded"),
      queue?.shape
        ? figure("Hosts needed", whole(needed && Math.ceil((needed * queue.hosts) / queue.servers)), goal, missed)
        : figure(detail.group ? "Consumers needed" : "Servers needed", whole(needed), goal, missed),
    );
  }

  /** @param {Detail} detail @param {PlottedStat} stat */
  #showWaits(detail, stat) {
    const { past, prediction, pastWindow } = detail;
    const target = targetOf(prediction);
    const plotted = past.some((point) => point.predicted || point.replayed || point.observedWait);
    const window = pastWindow ? `the ${duration(pastWindow)}` : "the window";
    say("wait-hint", plotted ? `The ${stat} wait, each point for ${window} before it.` : "There are no waits to show.");
    this.#waits.draw(
      past.map((point) => point.time),
      [
        { label: "Predicted", colour: "blue", values: past.map((point) => point.predicted?.[stat]) },
        { label: "Observed", colour: "violet", values: past.map((point) => point.observedWait?.[stat]) },
        { label: "Replayed", colour: "teal", values: past.map((point) => point.replayed?.[stat]) },
        { label: textbookName(prediction), colour: "grey", values: past.map((point) => point.mm1?.[stat]) },
        targetLine(plotted && !target?.response ? target : undefined, stat, past.length),
      ],
      detail,
    );
  }

  /** @param {Detail} detail @param {PlottedStat} stat */
  #showResponses(detail, stat) {
    const { past, prediction } = detail;
    const target = targetOf(prediction);
    byId("response").hidden = !target?.response && !past.some((point) => point.observedResponse);
    say("response-hint", `The ${stat} time from arrival to the end: the wait and the service.`);
    this.#responses.draw(
      past.map((point) => point.time),
      [
        { label: "Predicted", colour: "blue", values: past.map((point) => point.response?.[stat]) },
        { label: "Observed", colour: "violet", values: past.map((point) => point.observedResponse?.[stat]) },
        targetLine(target?.response ? target : undefined, stat, past.length),
      ],
      detail,
    );
  }

  /** @param {Detail} detail */
  #showTraffic(detail) {
    const { prediction, timeline } = detail;
    const { start = 0, width = 0, rates = [] } = prediction?.traffic?.series ?? {};
    const extent = prediction && `${counted(prediction.arrivals, "arrival")} in ${duration(prediction.span)}`;
    // The model's own series closes the gaps in the input, so beside incidents it would not be true to the clock.
    const points = detail.incidents.length && timeline.length > 1 ? timeline : rates.map((value, bin) => ({ time: start + (bin + 0.5) * width, rate: value }));
    const every = points.length > 1 ? points[1].time - points[0].time : width;
    say("traffic-hint", points.length ? `${extent} from ${moment(points[0].time - every / 2)}, counted every ${duration(every)}.` : "There is too little to show.");
    this.#traffic.draw(
      points.map((point) => point.time),
      [{ label: "Arrival rate", colour: "teal", filled: true, values: points.map((point) => point.rate) }],
      detail,
    );
    const scales = prediction?.traffic?.dispersion ?? [];
    this.#dispersion.draw(
      scales.map((scale) => scale.width),
      [
        { label: "Fitted", colour: "blue", values: scales.map((scale) => scale.fitted) },
        { label: "Measured", colour: "teal", dots: true, values: scales.map((scale) => scale.measured) },
        { label: "Random", colour: "grey", dashed: true, values: scales.map(() => 1) },
      ],
    );
  }

  /** @param {Detail} detail @param {PlottedStat} stat */
  #showLoads({ curve = [], prediction }, stat) {
    const target = targetOf(prediction);
    byId("load").hidden = curve.length === 0;
    say("load-hint", `The ${stat} wait of this traffic on faster and slower servers, by the share of time that they are busy.`);
    this.#loads.draw(
      curve.map((point) => point.utilization),
      [
        { label: "Predicted", colour: "blue", values: curve.map((point) => point.wait?.[stat]) },
        { label: "Replayed", colour: "teal", dots: true, values: curve.map((point) => point.replayed?.[stat]) },
        { label: textbookName(prediction), colour: "grey", values: curve.map((point) => point.mm1?.[stat]) },
        targetLine(target?.response ? undefined : target, stat, curve.length),
      ],
    );
  }

  /** @param {Changes} changes @param {number | undefined} load */
  #showChanges({ rises, falls, recent }, load) {
    const shown = rises + falls > recent.length ? ` These are the last ${recent.length}.` : "";
    say("changes-hint", recent.length ? `${counted(rises, "rise")} and ${counted(falls, "fall")}.${shown}` : "None detected.");
    fillTable(
      "changes",
      ["Began", "Noticed after", "Change", "Time scale", load ? `p99 at ${percent(load)} load` : "Predicted p99"],
      [...recent].reverse().map((change) => [
        moment(change.began),
        duration(change.time - change.began),
        change.direction === "up"
          ? element("span", "warn", `${factor(change.size)} burstier`)
          : element("span", "good", change.size > 0 ? `${factor(1 / change.size)} calmer` : "calmer"),
        duration(change.scale),
        `${duration(change.p99Before)} → ${duration(change.p99After)}`,
      ]),
    );
  }

  /** @param {Model | undefined} model */
  #showModel(model) {
    say("model-hint", model ? `${MODELS[model.kind] ?? model.kind.toUpperCase()}.` : "None is fitted.");
    fillTable(
      "phases",
      ["Phase", "Arrival rate", "Mean stay", "Share of time"],
      (model?.phases ?? []).map((phase, at) => [whole(at + 1), rate(phase.rate), duration(phase.sojourn), percent(phase.share)]),
    );
  }
}

/** @type {(target: Target | undefined, stat: Stat, points: number) => Line} */
function targetLine(target, stat, points) {
  const values = Array(points).fill(target?.stat === stat ? target.seconds : undefined);
  return { label: "Target", colour: "bad", dashed: true, values };
}
