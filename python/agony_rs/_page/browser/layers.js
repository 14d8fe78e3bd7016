// The standings as names in layers, between which `wires.js` draws the edges.

/** The levels share about this many lines of names, so that an edge seldom leaves the screen. */
const LINES_IN_LAYERS = 28;
/** In pixels: a level's heading, the room around a name, and about one letter. */
const LAYER = { heading: 60, margin: 26, letter: 6.8 };

/**
 * Ratings, a strict order and a very deep hierarchy are read more easily in a table.
 * @param {Board} board
 */
function suitsLayers(board) {
  const levels = new Set(board.tables[board.lastDate].map((row) => board.level(row)));
  return !board.content.areRatings && levels.size <= LINES_IN_LAYERS;
}

/** @param {Board} board @param {View} view @param {HTMLElement} section */
function drawLayers(board, view, section) {
  const { rows } = board;
  const levels = /** @type {Map<number, number[]>} */ (new Map());
  for (const row of board.tables[view.date]) {
    if (!levels.has(board.level(row))) levels.set(board.level(row), []);
    levels.get(board.level(row))?.push(row);
  }

  const wires = new Wires(board, view);
  const layers = html("div", { class: "layers" }, wires.picture);
  const room = Math.ceil(LINES_IN_LAYERS / levels.size) * (section.clientWidth - LAYER.heading);
  for (const [level, all] of levels) {
    const shown = view.showsAll ? all : busiestThatFit(board, view, all, room);
    const names = shown.map((row) => nameInLayer(board, view, row));
    if (shown.length < all.length) {
      const more = moreButton(
        view,
        `all ${level}`,
        `${amountText(all.length - shown.length)} more`,
      );
      for (const row of all) wires.ends.set(rows.vertex[row], more);
      names.push(more);
    }
    shown.forEach((row, index) => {
      wires.attach(rows.vertex[row], names[index]);
    });
    layers.append(
      html("div", { class: "level" }, html("h3", {}, `Level ${level}`), html("div", {}, ...names)),
    );
  }

  const when = wires.after < 0 ? "" : `, after ${board.dateText(wires.after)}`;
  const notes = [
    `Lines are ${board.edgesAre} among these names${when}. `,
    layers.querySelector(".up, .down") !== null &&
      `A triangle marks a change of level since ${board.dateText(view.date - 1)}. `,
    layers.querySelector(".provisional") !== null && "Names in italics have been seen too little.",
  ];
  const fewer = view.showsAll && moreButton(view, "all", "Show fewer");
  fill(section, {}, [wires.caption, layers, fewer, html("p", { class: "note" }, ...notes)]);
  wires.rest();
}

/** @param {Board} board @param {View} view @param {number} row */
function nameInLayer(board, view, row) {
  const vertex = board.rows.vertex[row];
  const name = nameButton(board, view, vertex, "standings");
  name.classList.toggle("provisional", board.rows.provisional[row] > 0);
  const rise = board.level(board.rowAt(vertex, view.date - 1) ?? row) - board.level(row);
  if (rise) name.append(arrow(rise));
  return name;
}

/**
 * Those of these rows whose names fit into a length in pixels, and those of the chosen.
 * @param {Board} board @param {View} view @param {number[]} rows @param {number} room
 */
function busiestThatFit(board, view, rows, room) {
  const { vertex, won, lost } = board.rows;
  const fitting = new Set();
  for (const row of [...rows].sort((a, b) => won[b] + lost[b] - won[a] - lost[a])) {
    room -= LAYER.margin + LAYER.letter * board.names[vertex[row]].length;
    if (room >= 0 || !fitting.size) fitting.add(row);
  }
  // One name more takes no more room than "1 more".
  if (fitting.size === rows.length - 1) return rows;
  return rows.filter((row) => fitting.has(row) || view.chosen.includes(vertex[row]));
}
