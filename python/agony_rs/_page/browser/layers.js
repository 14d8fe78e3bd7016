// The standings as a network in layers, with the edges of one vertex at a time.

/** The levels share about this many lines of names, so that an edge seldom leaves the screen. */
const LINES_IN_LAYERS = 24;
/** In pixels: a level's heading, the room around a name, and about one letter. */
const LAYER = { heading: 60, margin: 26, letter: 6.8 };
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

  const lines = Math.max(2, Math.floor(LINES_IN_LAYERS / levels.size));
  const room = lines * (section.clientWidth - LAYER.heading);
  for (const [level, all] of levels) {
    const shown = firstRows(board, view, all, howManyFit(board, all, room));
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
      const more = moreButton(
        view,
        `all ${level}`,
        `${amountText(all.length - shown.length)} more`,
      );
      // The edges of a name that has no room end at this button.
      for (const row of all)
        if (!buttons.has(rows.vertex[row])) buttons.set(rows.vertex[row], more);
      names.append(more);
    }
    layers.append(html("div", { class: "level" }, html("h3", {}, `Level ${level}`), names));
  }

  const notes = [
    layers.querySelector(".up, .down") !== null &&
      `A triangle marks a change of level since ${board.dateText(view.date - 1)}. `,
    layers.querySelector(".provisional") !== null && "Names in italics have been seen too little.",
  ];
  const fewer = view.showsAll && moreButton(view, "all", "Show fewer");
  fill(section, {}, [caption, layers, fewer, html("p", { class: "note" }, ...notes)]);
  point(resting);
}

/**
 * How many names of these rows fit into a length in pixels. One more is no longer than "1 more".
 * @param {Board} board @param {number[]} rows @param {number} room
 */
function howManyFit(board, rows, room) {
  let used = 0;
  const fitting = rows.findIndex((row) => {
    used += LAYER.margin + LAYER.letter * board.names[board.rows.vertex[row]].length;
    return used > room;
  });
  return fitting < 0 || fitting === rows.length - 1 ? rows.length : Math.max(fitting - 1, 1);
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

  const results = [...board.results(vertex, after, view.date)].filter(([x]) => buttons.has(x));
  const edges = results
    .flatMap(([other, { won, drawn, lost }]) => [
      { other, way: "out", weight: won + drawn / 2 },
      { other, way: "in", weight: lost + drawn / 2 },
    ])
    .filter((edge) => edge.weight > 0);
  const heaviest = Math.max(...edges.map((edge) => edge.weight));
  const origin = wires.getBoundingClientRect();
  const paths = edges.map(({ other, way, weight }) => {
    const name = buttons.get(other) ?? own;
    const [from, to] = way === "out" ? [own, name] : [name, own];
    const d = curve(from.getBoundingClientRect(), to.getBoundingClientRect(), origin);
    const width = 0.6 + 3.4 * Math.sqrt(weight / heaviest);
    return svg("path", { d, class: way, "stroke-width": width });
  });
  wires.replaceChildren(...paths);
  const met = new Set(edges.map((edge) => buttons.get(edge.other))).add(own);
  for (const name of new Set(buttons.values())) name.classList.toggle("faded", !met.has(name));

  /** @param {string} way @param {string} words */
  const total = (way, words) => {
    const weights = edges.filter((edge) => edge.way === way).map((edge) => edge.weight);
    const sum = amountText(weights.reduce((a, b) => a + b, 0));
    return html(
      "span",
      { class: `key ${way}` },
      `${sum} ${words} ${counted(weights.length, "name")}`,
    );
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
