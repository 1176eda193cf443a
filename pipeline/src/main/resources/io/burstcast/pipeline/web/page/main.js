// Joins the views to their source, and keeps them current.

const REFRESH_MILLIS = 2000;

class Page {
  #list = new StreamList();
  #view = new StreamView();
  #whatIf;
  #source;
  /** A reply to an earlier round is dropped. */
  #round = 0;
  #timer = 0;
  /** @type {number | undefined} */
  #lastAnswer;
  /** @type {string | undefined} */
  #shown;

  /** @param {Source} source */
  constructor(source) {
    this.#source = source;
    this.#whatIf = new WhatIf(source);
    const refresh = () => void this.refresh();
    addEventListener("hashchange", () => {
      this.#readAddress();
      refresh();
    });
    document.addEventListener("visibilitychange", refresh);
    for (const name of ["search", "stat"]) {
      byId(name).addEventListener("input", () => {
        remember({ [name]: field(name).value });
        refresh();
      });
    }
    byId("login").addEventListener("submit", (event) => {
      event.preventDefault();
      sessionStorage.setItem(TOKEN_KEY, field("token").value.trim().replace(/[^ -~]/g, "?"));
      field("token").value = "";
      refresh();
    });
    say("zone", `Times are in ${ZONE}, unless they name a zone.`);
    this.#readAddress();
  }

  #readAddress() {
    field("search").value = address().get("search") ?? "";
    field("stat").value = address().get("stat") === "mean" ? "mean" : "p99";
    this.#whatIf.readAddress();
  }

  async refresh() {
    clearTimeout(this.#timer);
    const round = ++this.#round;
    try {
      const listing = await this.#source.list(field("search").value);
      const named = address().get("stream");
      const chosen = named ?? listing.streams[0]?.stream ?? null;
      const detail = chosen === null ? undefined : await this.#source.detail(chosen);
      if (round !== this.#round) return;
      if (named === null && chosen !== null) remember({ stream: chosen });
      this.#show(listing, chosen, detail);
    } catch (fault) {
      if (round !== this.#round) return;
      if (fault instanceof Refusal && fault.status === 401) return this.#askForToken();
      this.#showSilence(/** @type {Error} */ (fault));
    }
    if (this.#source.live && !document.hidden) this.#timer = setTimeout(() => this.refresh(), REFRESH_MILLIS);
  }

  /** @param {Error} fault */
  #showSilence(fault) {
    const since = this.#lastAnswer ? `. Showing ${moment(this.#lastAnswer)}` : "";
    say("state", `No answer from the service (${fault.message})${since}`, "bad");
    byId("app").className = "stale";
    const chosen = address().get("stream");
    if (chosen === null) return;
    this.#list.mark(chosen);
    byId("stream").hidden = chosen !== this.#shown;
    byId("notice").hidden = chosen === this.#shown;
    say("notice", `“${chosen}” will be shown when the service answers again.`);
  }

  /** @param {Listing} listing @param {string | null} chosen @param {Detail | undefined} detail */
  #show(listing, chosen, detail) {
    this.#lastAnswer = Date.now() / 1000;
    byId("login").hidden = true;
    byId("app").hidden = false;
    byId("app").className = listing.unready ? "stale" : "";
    byId("stream").hidden = !detail;
    byId("notice").hidden = Boolean(detail);
    document.title = detail ? `${detail.stream} · Burstcast` : "Burstcast";
    this.#list.show(listing, chosen);
    if (this.#source instanceof ReportSource) {
      say("state", `${this.#source.report.title} · times in ${ZONE}`, "quiet");
    } else if (listing.unready) {
      say("state", `Not live: ${listing.unready}`, "warn");
    } else {
      say("state", detail ? `Live · input up to ${moment(detail.asOf)}` : "Live", "quiet");
    }
    if (detail) {
      this.#view.show(detail, /** @type {PlottedStat} */ (field("stat").value));
      this.#whatIf.show(detail);
      // On a phone the list lies above the stream.
      if (this.#shown !== undefined && detail.stream !== this.#shown) byId("stream").scrollIntoView();
      this.#shown = detail.stream;
    } else if (listing.unready) {
      say("notice", "The service is not ready yet. Its streams appear here when it is.");
    } else if (chosen === null) {
      say("notice", "No streams yet. They appear here a few seconds after their first arrivals: try burstcast send FILE.");
    } else {
      say("notice", `There is no stream named “${chosen}”.${this.#source.live ? " It may have expired." : ""}`);
    }
  }

  #askForToken() {
    const refused = sessionStorage.getItem(TOKEN_KEY) !== null;
    sessionStorage.removeItem(TOKEN_KEY);
    say("state", "");
    say("login-hint", refused ? "That token was refused." : "It is the setting http.token. This tab keeps it until you close it.");
    byId("app").hidden = true;
    byId("login").hidden = false;
    byId("token").focus();
  }
}

addEventListener("DOMContentLoaded", () => {
  const report = document.getElementById("report");
  void new Page(report ? new ReportSource(JSON.parse(report.textContent)) : new LiveSource()).refresh();
});
