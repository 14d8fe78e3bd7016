// The standings as a table.

const ROWS_AT_FIRST = 25;
/** A table of up to this many rows, which holds any one league, is never cut. */
const WHOLE_TABLE = 40;
/** In pixels. */
const LEAST_ROW_HEIGHT = 28;
/** The milliseconds without a change after which the reader has come to rest. */
const PAUSE = 250;

/** @param {Board} board @param {View} view */
function drawStandings(board, view) {
  const { areRatings, present } = board.content;
  const [kept, all] = [board.tables[view.date].length, present[view.date]];
  const count = kept < all ? `${amountText(kept)} of ${amountText(all)}` : amountText(all);
  const views = /** @type {[string, boolean][]} */ ([
    ["Layers", true],
    ["Table", false],
  ]);
  const section = byId("standings");
  // A page that is shorter while it is drawn would lose the reader's place.
  const box = section.getBoundingClientRect();
  section.style.minHeight = `${box.height}px`;
  section.replaceChildren(
    html(
      "div",
      { class: "heading" },
      html("h2", {}, "Standings"),
      html("span", { id: "count" }, `${count} ${board.isStatic ? "ranked" : "present"}`),
      !areRatings &&
        switcher(views, view.showsLayers, (showsLayers) => view.change({ showsLayers })),
    ),
  );
  if (!kept) section.append(html("p", { class: "note" }, "Nobody is in this table."));
  else if (view.showsLayers) drawLayers(board, view, section);
  else drawTable(board, view, section, box.top);
  section.style.minHeight = "";
}

/** @param {View} view @param {string} key @param {string} text */
function moreButton(view, key, text) {
  const click = () => view.change({ showsAll: !view.showsAll });
  return button(key, { class: "more", click }, text);
}

/** @param {Board} board @param {View} view @param {HTMLElement} section @param {number} top */
function drawTable(board, view, section, top) {
  const { rows, content } = board;
  const all = board.tables[view.date];
  const most = view.showsAll || all.length <= WHOLE_TABLE ? all.length : ROWS_AT_FIRST;
  const shown = all.filter((row, index) => index < most || view.chosen.includes(rows.vertex[row]));
  const before = new Map(board.tables[view.date - 1]?.map((row) => [rows.vertex[row], row]));
  const hasChange = board.lastDate > 0;
  const interval = content.areRatings ? intervalDrawer(rows, shown) : undefined;

  const head = html(
    "tr",
    {},
    html("th", { class: "position", "aria-label": "Position" }, "#"),
    hasChange && html("th", { class: "moved", "aria-label": "Change of position" }),
    html("th", { class: "name" }, "Name"),
    html("th", { class: "value" }, board.measure),
    hasChange && interval && html("th", { class: "change", "aria-label": "Change" }, "+/−"),
    interval && html("th", { class: "interval" }, "95% interval"),
    html("th", { class: "won" }, content.areContests ? "Won" : "Out"),
    html("th", { class: "lost" }, content.areContests ? "Lost" : "In"),
  );
  const line = (/** @type {number} */ row) => {
    const vertex = rows.vertex[row];
    const earlier = before.get(vertex);
    return html(
      "tr",
      { class: colourOf(view.chosen, vertex) },
      html("td", { class: "position" }, amountText(rows.position[row])),
      hasChange && html("td", { class: "moved" }, view.date > 0 && moveMark(rows, earlier, row)),
      html(
        "th",
        { class: "name", scope: "row" },
        nameButton(board, view, vertex, "standings"),
        rows.provisional[row] > 0 && html("small", {}, " provisional"),
      ),
      html("td", { class: "value" }, String(rows.value[row])),
      hasChange && interval && html("td", { class: "change" }, changeText(board, earlier, row)),
      interval?.(row),
      html("td", { class: "won" }, amountText(rows.won[row])),
      html("td", { class: "lost" }, amountText(rows.lost[row])),
    );
  };
  // Rows below the screen wait for a pause, so that a long table keeps up with the slider.
  const toBottom = (innerHeight - top) / LEAST_ROW_HEIGHT;
  const atOnce = Math.max(WHOLE_TABLE, Math.ceil(toBottom));
  const body = html("tbody", {}, ...shown.slice(0, atOnce).map(line));
  setTimeout(() => body.isConnected && body.append(...shown.slice(atOnce).map(line)), PAUSE);

  const notes = [
    view.date > 0 && `Changes are since ${board.dateText(view.date - 1)}. `,
    body.querySelector(".with-the-mean") !== null &&
      "Those in brackets come only from a shift of the mean. ",
    hasChange && "Totals count from the start of the record. ",
    shown.some((row) => rows.provisional[row]) && "The provisional have been seen too little.",
  ];
  fill(section, {}, [
    html("table", {}, html("thead", {}, head), body),
    shown.length < all.length && moreButton(view, "all", `Show all ${amountText(all.length)}`),
    view.showsAll && moreButton(view, "all", "Show fewer"),
    html("p", { class: "note" }, ...notes),
  ]);
}

/** @param {Rows} rows @param {number | undefined} earlier @param {number} row */
function moveMark(rows, earlier, row) {
  if (earlier === undefined) return "new";
  const gained = rows.position[earlier] - rows.position[row];
  return gained !== 0 && arrow(gained, amountText(Math.abs(gained)));
}

/** @param {number} direction @param {string} text */
function arrow(direction, text = "") {
  const way = direction > 0 ? "up" : "down";
  return html("span", { class: way, role: "img", "aria-label": `${way} ${text}` }, text);
}

/**
 * A rating also changes when the mean of those present does. Such a change is set in brackets.
 * @param {Board} board @param {number | undefined} earlier @param {number} row
 */
function changeText({ rows, content }, earlier, row) {
  if (earlier === undefined || rows.value[row] === rows.value[earlier]) return "";
  const change = rows.value[row] - rows.value[earlier];
  const text = `${change > 0 ? "+" : "−"}${Math.abs(change)}`;
  const hasMoved = content.chances?.strength[row] !== content.chances?.strength[earlier];
  return hasMoved ? html("b", {}, text) : html("span", { class: "with-the-mean" }, `(${text})`);
}

/**
 * Makes the cells of intervals, as text and as bars on one axis for all of these rows.
 * @param {Rows} rows @param {number[]} shown
 */
function intervalDrawer(rows, shown) {
  const lowest = Math.min(...shown.map((row) => rows.low[row]));
  const highest = Math.max(...shown.map((row) => rows.high[row]));
  const percent = linear(lowest, highest, 0, 100);
  return (/** @type {number} */ row) => {
    const [low, value, high] = [rows.low, rows.value, rows.high].map((x) => percent(x[row]));
    const bar = html("span", {
      class: "bar",
      style: `--low:${low}%;--at:${value}%;--high:${high}%`,
    });
    const text = html("span", {}, `${rows.low[row]}–${rows.high[row]}`);
    return html("td", { class: "interval" }, html("div", {}, bar, text));
  };
}
