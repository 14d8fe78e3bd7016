// The standings as a table.

const ROWS_AT_FIRST = 25;
/** A table of up to this many rows, which holds any one league, is never cut. */
const WHOLE_TABLE = 40;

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
  else drawTable(board, view, section);
}

/** @param {View} view @param {string} key @param {string} text */
function moreButton(view, key, text) {
  const click = () => view.change({ showsAll: !view.showsAll });
  return button(key, { class: "more", click }, text);
}

/** @param {Board} board @param {View} view @param {HTMLElement} section */
function drawTable(board, view, section) {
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
    hasChange && interval && html("th", { class: "change" }, "Change"),
    interval && html("th", { class: "interval" }, "95% interval"),
    html("th", { class: "won" }, content.areContests ? "Won" : "Out"),
    html("th", { class: "lost" }, content.areContests ? "Lost" : "In"),
  );
  const lines = shown.map((row) => {
    const vertex = rows.vertex[row];
    const earlier = before.get(vertex);
    const change = earlier === undefined ? 0 : rows.value[row] - rows.value[earlier];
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
      hasChange && interval && html("td", { class: "change" }, signed(change)),
      interval?.(row),
      html("td", { class: "won" }, amountText(rows.won[row])),
      html("td", { class: "lost" }, amountText(rows.lost[row])),
    );
  });

  const notes = [
    view.date > 0 && `Changes are since ${board.dateText(view.date - 1)}. `,
    hasChange && "Totals count from the start of the record. ",
    shown.some((row) => rows.provisional[row]) && "The provisional have been seen too little.",
  ];
  fill(section, {}, [
    html("table", {}, html("thead", {}, head), html("tbody", {}, ...lines)),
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

/** @param {number} change */
function signed(change) {
  return change === 0 ? "" : `${change > 0 ? "+" : "−"}${Math.abs(change)}`;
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
