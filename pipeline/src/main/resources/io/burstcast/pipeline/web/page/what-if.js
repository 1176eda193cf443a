// Three sliders, and the stream's queue as they describe it. One question is under way at a time.

const SLIDERS = /** @type {const} */ (["servers", "service", "growth"]);

/** These are sent as they are typed. A report has no answers for them. */
const POOL_FIELDS = ["routing", "capacity", "timeout", "change"];

/** @type {Stat[]} */
const STATS = ["mean", "p50", "p90", "p99", "p999"];

class WhatIf {
  /** @type {Detail | undefined} */
  #detail;
  /** @type {Choices | undefined} */
  #choices;
  #asked = "";
  #busy = false;
  #source;

  /** @param {Source} source */
  constructor(source) {
    this.#source = source;
    for (const name of SLIDERS) {
      field(name).addEventListener("input", () => {
        remember({ [name]: this.#choices?.[name][field(name).valueAsNumber]?.toString() });
        void this.#ask();
      });
    }
    byId("pool").hidden = !source.live;
    for (const name of POOL_FIELDS) {
      field(name).addEventListener("change", () => {
        remember({ [name]: field(name).value.trim() });
        void this.#ask();
      });
    }
  }

  readAddress() {
    for (const name of POOL_FIELDS) field(name).value = address().get(name) ?? "";
  }

  /** @param {Detail} detail */
  show(detail) {
    if (detail.stream !== this.#detail?.stream) {
      this.#asked = "";
      fillTable("outcome", [], []);
    }
    const now = currentOf(detail);
    this.#detail = detail;
    // A group's what-ifs replay its window, which it withholds while its consumers' way of working is in doubt.
    const withheld = detail.group && !detail.group.window;
    this.#choices = withheld ? undefined : now?.model && this.#source.choices(detail);
    byId("what-if-body").hidden = !this.#choices;
    const hint = now?.queue ? "The same bursts, in another queue." : "No service time is known, so try one (exponential).";
    const obstacle = withheld ? "Too little is known of this group: the verdict above says what is missing." : "Not worked out for this stream.";
    say("what-if-hint", this.#choices ? hint : now?.model ? obstacle : "This needs a current model.");
    void this.#ask();
  }

  /**
   * The address holds what the reader has moved. The rest follows the stream.
   * @param {Choices} choices
   */
  #setSliders(choices) {
    const chosen = address();
    const typed = [...chosen].filter(([name]) => this.#source.live && POOL_FIELDS.includes(name));
    /** @type {Question} */
    const question = { servers: serversOf(this.#detail), service: 1, growth: 1, pool: typed.length ? Object.fromEntries(typed) : undefined };
    for (const name of SLIDERS) question[name] = choices[name].find((value) => String(value) === chosen.get(name)) ?? question[name];
    // Where each server has a line of its own, they divide the capacity evenly.
    field("capacity").placeholder = `as now; try ${10 * question.servers}, or none`;
    const texts = {
      servers: whole(question.servers),
      service: duration(question.service * choices.serviceMean),
      growth: `${factor(question.growth)} (${rate(question.growth * (this.#detail?.prediction?.rate ?? 0))})`,
    };
    for (const name of SLIDERS) {
      const slider = field(name);
      slider.max = String(choices[name].length - 1);
      slider.value = String(choices[name].indexOf(question[name]));
      slider.setAttribute("aria-valuetext", texts[name]);
      say(`${name}-value`, texts[name]);
    }
    return question;
  }

  async #ask() {
    const detail = this.#detail;
    if (!detail || !this.#choices) return;
    const question = this.#setSliders(this.#choices);
    const key = JSON.stringify([detail.stream, detail.asOf, question]);
    if (this.#busy || key === this.#asked) return;
    this.#busy = true;
    this.#asked = key;
    byId("outcome").setAttribute("aria-busy", "true");
    const now = detail.prediction;
    const untouched = now?.queue && question.servers === now.queue.servers && question.service === 1 && question.growth === 1 && !question.pool;
    /** @type {Scenario} */
    const then = untouched
      ? now
      : await this.#source
          .whatIf(detail, question, this.#choices)
          .catch((fault) => ({ status: "failed", verdict: `No answer: ${fault.message}.` }));
    if (detail.stream === this.#detail?.stream) this.#showOutcome(now, then);
    byId("outcome").setAttribute("aria-busy", "false");
    this.#busy = false;
    void this.#ask();
  }

  /** @param {Scenario | undefined} now @param {Scenario} then */
  #showOutcome(now, then) {
    /** @type {(name: string, cell: (scenario: Scenario) => Node | string) => (Node | string)[]} */
    const row = (name, cell) => [name, now?.queue ? cell(now) : UNKNOWN, cell(then)];
    /** @param {Stat} stat */
    const waitRow = (stat) =>
      row(`Wait (${statName(stat)})`, ({ queue, wait }) => (wait && queue?.approximate ? "≈ " : "") + duration(wait?.[stat]));
    const target = targetOf(now);
    const limited = STATS.find((stat) => stat === target?.stat) ?? "p99";
    const responseRow = row(`Response (${statName(limited)})`, ({ response }) => duration(response?.[limited]));
    fillTable(
      "outcome",
      ["", "Now", "What if"],
      [
        row("Utilization", ({ queue }) => percent(queue?.utilization)),
        waitRow("mean"),
        waitRow(limited === "mean" ? "p99" : limited),
        ...(target?.response || now?.observed?.response ? [responseRow, row("Likely range", ({ interval }) => responseRange(interval, limited))] : []),
        ...(now?.queue?.shape || then.queue?.hosts !== now?.queue?.hosts ? [row("Hosts", ({ queue }) => whole(queue?.hosts))] : []),
        ...(then.tokens ? [row(`First token (${statName(limited)})`, ({ tokens }) => duration(tokens?.first[limited]))] : []),
        ...(now?.loss != null || then.loss != null ? [row("Dropped", ({ wait, loss }) => percent(wait && (loss ?? 0)))] : []),
        row("Verdict", (scenario) => badge(scenario === now && this.#detail ? this.#detail : { ...scenario, assumed: this.#detail?.assumed })),
      ],
    );
    say("capacity-value", then.queue?.capacity == null ? "none" : whole(then.queue.capacity));
    say("timeout-value", then.queue?.timeout == null ? "none" : duration(then.queue.timeout));
    const doubt = "The real system does not behave like this queue, so do not rely on these figures.";
    const growing =
      then.loss == null
        ? `The queue keeps growing: these are the waits after about ${duration(then.queue?.horizon)}.`
        : "The queue grows until arrivals are dropped: these are the waits of the rest.";
    say("outcome-note", !then.wait ? then.verdict : then.status === "overloaded" ? growing : then.status === "unexplained" ? doubt : "", "bad");
  }
}
