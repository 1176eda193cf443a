// All text reaches the page through these, as text. The Content-Security-Policy forbids every way of parsing HTML.

/** @param {string} id */
const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @param {string} id */
const field = (id) => /** @type {HTMLInputElement} */ (byId(id));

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
