// One stream's forecasts: the range ahead of the present, and a row for each stretch.

class ForecastView {
  #chart = new Chart("forecast-chart", { x: moment, y: duration });

  /** @param {Detail} detail */
  show({ forecast, past, prediction, asOf }) {
    byId("forecast").hidden = !forecast;
    if (!forecast) return;
    const stretches = [...forecast.stretches].sort((a, b) => a.ahead - b.ahead);
    const cycle = forecast.cycle === "none" ? "" : ` The traffic follows a ${forecast.cycle === "day" ? "daily" : "weekly"} cycle.`;
    say("forecast-hint", forecast.problem ?? `The mean wait from now to the end of each stretch. An arrival now would wait ${duration(forecast.backlog)}.${cycle}`);

    // Each stretch is drawn flat, from where the shorter one ends.
    const coming = stretches.flatMap((stretch, at) => [
      { time: asOf + (stretches[at - 1]?.ahead ?? 0) + 0.001, stretch },
      { time: asOf + stretch.ahead, stretch },
    ]);
    /** @type {(value: (stretch: Forecast) => number) => (number | undefined)[]} */
    const ahead = (value) => [...past.map(() => undefined), ...coming.map((point) => value(point.stretch))];
    const soFar = [...past.map((point) => (point.observedWait ?? point.replayed)?.mean), ...coming.map(() => undefined)];
    const target = targetOf(prediction);
    this.#chart.draw(
      [...past, ...coming].map((point) => point.time),
      coming.length
        ? [
            { label: "So far", colour: "teal", values: soFar },
            { label: "Forecast", colour: "blue", values: ahead((stretch) => stretch.mean) },
            { label: "High", colour: "blue", dashed: true, band: true, values: ahead((stretch) => stretch.high) },
            { label: "Low", colour: "blue", dashed: true, values: ahead((stretch) => stretch.low) },
            targetLine(target?.response ? undefined : target, "mean", soFar.length),
          ]
        : [],
    );
    fillTable(
      "stretches",
      ["Next", "Arrivals", "Mean wait", "Likely range", "p99", "Chance of a miss", "Servers needed", "Past error", "Past ranges held"],
      stretches.map((stretch) => {
        const score = forecast.scores.find((each) => each.ahead === stretch.ahead);
        return [
          duration(stretch.ahead),
          rate(stretch.arrivals / stretch.ahead),
          duration(stretch.mean),
          `${duration(stretch.low)} to ${duration(stretch.high)}`,
          duration(stretch.p99),
          element("span", (stretch.breachProbability ?? 0) > 0.5 ? "bad" : "", percent(stretch.breachProbability)),
          whole(stretch.requiredServers) + (stretch.outOfReach ? " to catch up" : ""),
          factor(score?.error),
          percent(score?.coverage),
        ];
      }),
    );
  }
}
