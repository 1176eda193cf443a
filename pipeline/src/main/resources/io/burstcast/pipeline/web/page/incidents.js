// One stream's incidents, and its service time, wait and failures over time.

/** @type {Record<string, string>} */
const CAUSES = {
  rate: "More traffic",
  burstiness: "Bursts",
  service: "Slow service",
  servers: "Servers",
  errors: "Errors",
  gap: "Missing input",
};

class IncidentView {
  #durations = new Chart("durations-chart", { x: moment, y: duration, logY: true });
  #failures = new Chart("failures-chart", { x: moment, y: percent });

  /** @param {Detail} detail */
  show(detail) {
    const { incidents, timeline } = detail;
    byId("incidents").hidden = incidents.length === 0;
    fillTable(
      "incident-list",
      ["Began", "Lasted", "Cause", "What happened"],
      [...incidents].reverse().map((incident) => [
        moment(incident.start),
        duration(incident.end - incident.start) + (incident.ongoing ? " so far" : ""),
        element("span", incident.ongoing ? "bad" : "", CAUSES[incident.cause] ?? incident.cause),
        incident.text,
      ]),
    );
    const times = timeline.map((point) => point.time);
    // A wait of nothing has no place on an axis of factors, so the line stops at a hundredth of the service time.
    const waits = timeline.map(({ wait, service = 0 }) => (wait == null ? wait : Math.max(wait, service / 100)));
    byId("durations").hidden = !timeline.some((point) => point.response != null);
    this.#durations.draw(
      times,
      [
        { label: "Response", colour: "violet", values: timeline.map((point) => point.response) },
        { label: "Service", colour: "teal", values: timeline.map((point) => point.service) },
        { label: "Wait", colour: "blue", values: waits },
      ],
      detail,
    );
    byId("failures").hidden = !timeline.some((point) => point.failed);
    this.#failures.draw(times, [{ label: "Failed", colour: "bad", filled: true, values: timeline.map((point) => point.failed) }], detail);
  }
}
