// The standings as a network in layers, with the edges of one vertex at a time.

const NAMES_ON_A_LEVEL = 40;
const NAMES_IN_LAYERS = 600;
/** As in `snapshot`, edges are those of the last tenth of the record. */
const WINDOW = 0.1;

/** @param {Board} board @param {View} view @param {HTMLElement} section */
function drawLayers(board, view, section) {
  const { rows, content } = board;
  const levels = /** @type {Map<number, number[]>} */ (new Map());
  for (const row of board.tables[view.date]) {
    const level = Math.floor(rows.value[row] / content.resolution);
    if (!levels.has(level)) levels.set(level, []);
    levels.get(level)?.push(row);
  }

  const wires = svg("svg", { class: "wires", "aria-hidden": true });
  const layers = html("div", { class: "layers" }, wires);
  const caption = html("p", { id: "pointed", class: "note" });
  const buttons = /** @type {Map<number, HTMLElement>} */ (new Map());
  const resting = view.chosen[view.chosen.length - 1];
  /** @param {number | undefined} vertex */
  const point = (vertex) => drawEdges(board, view, vertex, { buttons, wires, caption });

  const most = Math.min(NAMES_ON_A_LEVEL, Math.ceil(NAMES_IN_LAYERS / levels.size));
  for (const [level, all] of levels) {
    const shown = firstRows(board, view, all, most);
    const names = html("div");
    for (const row of shown) {
      const vertex = rows.vertex[row];
      const [enter, leave] = [() => point(vertex), () => point(resting)];
      const listeners = { mouseenter: enter, focus: enter, mouseleave: leave, blur: leave };
      const name = fill(nameButton(board, view, vertex, "standings"), listeners, []);
      name.classList.toggle("provisional", rows.provisional[row] > 0);
      const earlier = view.date > 0 ? board.rowAt(vertex, view.date - 1) : undefined;
      const rise = Math.floor(rows.value[earlier ?? row] / content.resolution) - level;
      if (rise) name.append(arrow(rise));
      buttons.set(vertex, name);
      names.append(name);
    }
    if (shown.length < all.length) {
      const showAll = { class: "more", click: () => view.change({ showsAll: true }) };
      names.append(button(`all ${level}`, showAll, `${amountText(all.length - shown.length)} more`));
    }
    layers.append(html("div", { class: "level" }, html("h3", {}, `Level ${level}`), names));
  }

  const notes = [
    layers.querySelector(".up, .down") !== null &&
      `A triangle marks a change of level since ${board.dateText(view.date - 1)}. `,
    layers.querySelector(".provisional") !== null && "Names in italics have been seen too little.",
  ];
  section.append(caption, layers, html("p", { class: "note" }, ...notes));
  point(resting);
}

/**
 * Draws a vertex's edges to the other names in the layers, and says what they add up to.
 * @param {Board} board @param {View} view @param {number | undefined} vertex
 * @param {{buttons: Map<number, HTMLElement>, wires: SVGElement, caption: HTMLElement}} picture
 */
function drawEdges(board, view, vertex, { buttons, wires, caption }) {
  const { areContests } = board.content;
  const after = view.date - Math.ceil(WINDOW * (board.lastDate + 1));
  const noun = areContests ? "contests" : "edges";
  const when = after < 0 ? "" : ` after ${board.dateText(after)}`;
  const own = vertex === undefined ? undefined : buttons.get(vertex);
  if (vertex === undefined || !own) {
    for (const name of buttons.values()) name.classList.remove("faded");
    wires.replaceChildren();
    caption.replaceChildren(`Point at a name to see its ${noun}${when}.`);
    return;
  }

  const present = new Set(board.tables[view.date].map((row) => board.rows.vertex[row]));
  const results = [...board.results(vertex, after, view.date)].filter(([x]) => present.has(x));
  const edges = results.flatMap(([other, { won, drawn, lost }]) => [
    { other, way: "out", weight: won + drawn / 2 },
    { other, way: "in", weight: lost + drawn / 2 },
  ]).filter((edge) => edge.weight > 0);
  const heaviest = Math.max(...edges.map((edge) => edge.weight));
  const origin = wires.getBoundingClientRect();
  const paths = edges.flatMap(({ other, way, weight }) => {
    const name = buttons.get(other);
    if (!name) return [];
    const [from, to] = way === "out" ? [own, name] : [name, own];
    const d = curve(from.getBoundingClientRect(), to.getBoundingClientRect(), origin);
    return [svg("path", { d, class: way, "stroke-width": 0.6 + 3.4 * Math.sqrt(weight / heaviest) })];
  });
  wires.replaceChildren(...paths);
  const met = new Set(edges.map((edge) => edge.other)).add(vertex);
  for (const [other, name] of buttons) name.classList.toggle("faded", !met.has(other));

  /** @param {string} way @param {string} words */
  const total = (way, words) => {
    const weights = edges.filter((edge) => edge.way === way).map((edge) => edge.weight);
    const sum = amountText(weights.reduce((a, b) => a + b, 0));
    return html("span", { class: `key ${way}` }, `${sum} ${words} ${counted(weights.length, "name")}`);
  };
  caption.replaceChildren(
    html("b", {}, board.names[vertex]),
    `: ${noun} with these names${when}`,
    html("br"),
    total("out", areContests ? "won, against" : "out, to"),
    total("in", areContests ? "lost, to" : "in, from"),
  );
}

/**
 * The path from one name to another. It keeps to its right, so that the way back stays apart.
 * @param {DOMRect} from @param {DOMRect} to @param {DOMRect} origin
 */
function curve(from, to, origin) {
  const falls = Math.sign(Math.round(to.top - from.top));
  const aside = 4 * (falls || Math.sign(to.left - from.left));
  const [x0, x1] = [from, to].map((box) => box.left + box.width / 2 - origin.left - aside);
  // Within a row, the path arches above the names to the right and below them to the left.
  const leavesBelow = falls ? falls > 0 : aside < 0;
  const arrivesBelow = falls ? falls < 0 : aside < 0;
  const y0 = (leavesBelow ? from.bottom : from.top) - origin.top;
  const y1 = (arrivesBelow ? to.bottom : to.top) - origin.top;
  const bend = falls ? Math.abs(y1 - y0) / 2 : 18;
  const [pull0, pull1] = [leavesBelow, arrivesBelow].map((isBelow) => (isBelow ? bend : -bend));
  return `M${x0},${y0}C${x0},${y0 + pull0} ${x1},${y1 + pull1} ${x1},${y1}`;
}
