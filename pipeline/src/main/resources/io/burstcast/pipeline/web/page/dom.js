// All text reaches the page through these, as text. The Content-Security-Policy forbids every way of parsing HTML.

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

/** The part of the address after the #. It holds all that the reader has chosen, so that the view can be sent to someone. */
const address = () => new URLSearchParams(location.hash.slice(1));

/**
 * Changes the address without a step in the history. An empty value is left out.
 * @param {Record<string, string | undefined>} values
 */
function remember(values) {
  const next = address();
  for (const [name, value] of Object.entries(values)) value ? next.set(name, value) : next.delete(name);
  if (String(next) !== String(address())) history.replaceState(null, "", `#${next}`);
}

/**
 * Another stream is shown with the same statistic and search, but not the same what-if.
 * @param {string} stream
 */
const linkTo = (stream) => `#${new URLSearchParams([["stream", stream], ...[...address()].filter(([name]) => name === "stat" || name === "search")])}`;

/** @type {(tag: string, className: string, ...children: (Node | string)[]) => HTMLElement} */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

/**
 * Leaves equal content alone, so that a refresh keeps the reader's selection.
 * @type {(parent: HTMLElement, ...children: (Node | string)[]) => void}
 */
function fill(parent, ...children) {
  const fresh = /** @type {HTMLElement} */ (parent.cloneNode());
  fresh.append(...children);
  if (!fresh.isEqualNode(parent)) parent.replaceChildren(...fresh.childNodes);
}

/** @type {(id: string, text: string, tone?: Tone) => void} */
function say(id, text, tone) {
  fill(byId(id), text);
  if (tone) byId(id).className = tone;
}

/** @type {(id: string, head: string[], rows: (Node | string)[][]) => void} */
function fillTable(id, head, rows) {
  /** @type {(tag: string, cells: (Node | string)[]) => HTMLElement} */
  const row = (tag, cells) => element("tr", "", ...cells.map((cell) => element(tag, "", cell)));
  byId(id).hidden = rows.length === 0;
  fill(byId(id), element("tbody", "", row("th", head), ...rows.map((cells) => row("td", cells))));
}
