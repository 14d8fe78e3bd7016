// Makes elements and text. Strings only ever become text nodes, so no name can be markup.

/** @typedef {Node | string | false | undefined} Child */
/** @typedef {Record<string, string | number | boolean | ((event: any) => void)>} Attributes */

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");
const WITH_DECIMALS = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const WITH_DIGITS = new Intl.NumberFormat("en", { maximumSignificantDigits: 2 });

/**
 * An attribute that is a function listens to the event of its name.
 * @template {Element} Made
 * @param {Made} made @param {Attributes} attributes @param {Child[]} children
 */
function fill(made, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") made.addEventListener(name, value);
    else made.setAttribute(name, String(value));
  }
  for (const child of children) if (child) made.append(child);
  return made;
}

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

/** @param {string} tag @param {Attributes} attributes @param {Child[]} children */
function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/**
 * A button that gets the keyboard's focus back, by its `key`, when the page is drawn again.
 * @param {string} key @param {Attributes} attributes @param {Child[]} children
 */
function button(key, attributes, ...children) {
  return html("button", { type: "button", "data-key": key, ...attributes }, ...children);
}

/**
 * A name that chooses or drops its vertex.
 * @param {Board} board @param {View} view @param {number} vertex @param {string} where
 */
function nameButton(board, view, vertex, where) {
  if (vertex >= board.keptNames.length) return html("span", {}, board.names[vertex]);
  const attributes = {
    class: `vertex ${colourOf(view.chosen, vertex)}`,
    "aria-pressed": view.chosen.includes(vertex),
    click: (/** @type {MouseEvent} */ event) => {
      // Safari does not focus a button that is clicked.
      /** @type {HTMLElement} */ (event.currentTarget).focus({ preventScroll: true });
      view.toggle(vertex);
    },
  };
  return button(`${where} ${vertex}`, attributes, board.names[vertex]);
}

/**
 * Buttons of which one is pressed.
 * @template Value
 * @param {[string, Value][]} options @param {Value} current @param {(value: Value) => void} choose
 */
function switcher(options, current, choose) {
  const buttons = options.map(([label, value]) =>
    button(label, { "aria-pressed": value === current, click: () => choose(value) }, label),
  );
  return html("div", { class: "switcher", role: "group" }, ...buttons);
}

/**
 * The class that sets `--series`.
 * @param {number[]} vertices @param {number} vertex
 */
function colourOf(vertices, vertex) {
  return vertices.includes(vertex) ? `series-${vertices.indexOf(vertex)}` : "";
}

/** @param {number} amount */
function amountText(amount) {
  return (Math.abs(amount) < 1 ? WITH_DIGITS : WITH_DECIMALS).format(amount);
}

/**
 * "2024-05-31 14:30" becomes "31 May 2024, 14:30".
 * @param {string} iso
 */
function calendarText(iso) {
  const [, year, month, day, time] = iso.match(/^(-?\d+)-(\d\d)-(\d\d) ?(.*)/) ?? [];
  if (!year) return iso;
  return `${Number(day)} ${MONTHS[Number(month) - 1]} ${Number(year)}${time ? `, ${time}` : ""}`;
}

/** @param {number} count @param {string} noun */
function counted(count, noun) {
  return `${amountText(count)} ${noun}${count === 1 ? "" : "s"}`;
}

/** @param {number} position */
function ordinal(position) {
  const isTeen = Math.floor(position / 10) % 10 === 1;
  return amountText(position) + ((!isTeen && ["th", "st", "nd", "rd"][position % 10]) || "th");
}

/**
 * The straight map from one range onto another. A range of one value goes to the middle.
 * @param {number} low @param {number} high @param {number} start @param {number} end
 * @returns {(value: number) => number}
 */
function linear(low, high, start, end) {
  return (value) => start + (end - start) * (high === low ? 0.5 : (value - low) / (high - low));
}
