// The streams, the riskiest first. Rows are kept between refreshes, so that focus and clicks are not lost.

class StreamList {
  /** @type {Map<string, HTMLElement>} */
  #rows = new Map();

  /** @param {Listing} listing @param {string | null} chosen */
  show({ streams, total, matched }, chosen) {
    const rows = new Map(streams.map((brief) => [brief.stream, this.#row(brief, brief.stream === chosen)]));
    const box = byId("streams");
    const focused = /** @type {HTMLElement} */ (document.activeElement);
    this.#rows.forEach((row, name) => rows.has(name) || row.remove());
    [...rows.values()].forEach((row, place) => {
      if (box.children[place] !== row) box.insertBefore(row, box.children[place] ?? null);
    });
    this.#rows = rows;
    // Moving a row takes the focus from it.
    if (box.contains(focused)) focused.focus({ preventScroll: true });

    const all = (matched < total ? `${whole(matched)} of ` : "") + counted(total, "stream");
    say("count", streams.length < matched ? `${all}: the ${streams.length} riskiest` : matched > 1 ? `${all}, by risk` : all);
  }

  /** @param {string} chosen */
  mark(chosen) {
    this.#rows.forEach((row, name) => row.setAttribute("aria-current", String(name === chosen)));
  }

  /** @param {Brief} brief @param {boolean} chosen */
  #row(brief, chosen) {
    const row = this.#rows.get(brief.stream) ?? element("a", "");
    row.setAttribute("href", linkTo(brief.stream));
    row.setAttribute("aria-current", String(chosen));
    row.title = `${brief.stream}\n${brief.conclusion.text}`;
    fill(row, element("b", "", brief.stream), badge(brief, brief.lastChange, brief.asOf), element("small", "", summary(brief)));
    return row;
  }
}
