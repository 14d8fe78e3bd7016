// The chart of some vertices over time. Dates are evenly spaced, as they are on the slider.

const CHART = { height: 250, top: 12, bottom: 24, left: 36, lineOfText: 14, letter: 7.4 };

/** @param {Board} board @param {View} view @param {number[]} vertices @param {number} width */
function historyChart(board, view, vertices, width) {
  const { rows, content } = board;
  const stays = vertices.map((vertex) => board.stays(vertex));
  const all = stays.flat(2);
  if (board.lastDate === 0 || !all.length) return undefined;

  const hasBands = content.areRatings && view.chosen.length > 0;
  // A level means little without those above and below it, so the axis has all of them.
  const onAxis = content.areRatings ? all : [...all, ...board.tables[board.lastDate]];
  const lowest = Math.min(...onAxis.map((row) => (hasBands ? rows.low : rows.value)[row]));
  const highest = Math.max(...onAxis.map((row) => (hasBands ? rows.high : rows.value)[row]));
  const firstDate = Math.min(...all.map((row) => rows.date[row]), board.lastDate - 1);
  const labels = vertices.map((vertex) => shortened(board.names[vertex], width < 420 ? 11 : 15));
  const right = width - 8 - CHART.letter * Math.max(...labels.map((label) => label.length));
  const floor = CHART.height - CHART.bottom;
  const x = linear(firstDate, board.lastDate, CHART.left, right);
  const y = content.areRatings
    ? linear(lowest, highest, floor, CHART.top)
    : linear(lowest - 0.3, highest + 0.3, CHART.top, floor);

  const dateAt = linear(CHART.left, right, firstDate, board.lastDate);
  const chart = svg("svg", {
    class: "history",
    width,
    height: CHART.height,
    role: "img",
    "aria-label": `${board.measure} over time: ${vertices.map((v) => board.names[v]).join(", ")}`,
    click: (/** @type {MouseEvent} */ event) =>
      view.change({ date: Math.round(dateAt(event.clientX - chart.getBoundingClientRect().left)) }),
  });
  for (const value of roundValues(lowest, highest)) {
    chart.append(
      svg("line", { class: "grid", x1: CHART.left, x2: right, y1: y(value), y2: y(value) }),
      svg("text", { class: "value", x: CHART.left - 6, y: y(value) + 4 }, String(value)),
    );
  }
  for (const [date, text] of dateTicks(board, firstDate, x)) {
    chart.append(
      svg("line", { class: "tick", x1: x(date), x2: x(date), y1: floor + 2, y2: floor + 7 }),
      svg("text", { class: "date", x: x(date), y: floor + 20 }, text),
    );
  }
  if (view.date >= firstDate) {
    chart.append(svg("line", { class: "now", x1: x(view.date), x2: x(view.date), y2: floor + 2 }));
  }

  const labelHeights = /** @type {{label: SVGElement, height: number}[]} */ ([]);
  vertices.forEach((vertex, index) => {
    // Lines on one level would hide each other, so each is set off a little.
    const offset = content.areRatings ? 0 : 3 * (index - (vertices.length - 1) / 2);
    const ownY = (/** @type {number} */ value) => y(value) + offset;
    const series = historyOf(board, view, vertex, stays[index], { x, y: ownY, hasBands });
    chart.append(fill(series, { class: colourOf(vertices, vertex) }, []));
    const last = stays[index].flat().pop();
    if (last === undefined) return;
    const label = svg("text", { class: "label", x: x(rows.date[last]) + 8 }, labels[index]);
    labelHeights.push({ label, height: ownY(rows.value[last]) + 4 });
    series.append(label);
  });
  let above = -Infinity;
  labelHeights.sort((a, b) => a.height - b.height);
  labelHeights.forEach(({ label, height }, index) => {
    const lowestPlace = floor - (labelHeights.length - 1 - index) * CHART.lineOfText;
    above = Math.min(Math.max(height, above + CHART.lineOfText), lowestPlace);
    label.setAttribute("y", String(above));
  });

  const notes = [
    hasBands && "Bands are 95% intervals. ",
    chart.querySelector(".absence") !== null && "Dots bridge an absence. ",
    chart.querySelector(".move") !== null && "Triangles are moves unlikely to be chance.",
  ];
  return html("figure", {}, chart, html("figcaption", { class: "note" }, ...notes));
}

/**
 * One vertex's line, with its band, its absences and its moves.
 * @param {Board} board @param {View} view @param {number} vertex @param {number[][]} stays
 * @param {{x: (date: number) => number, y: (value: number) => number, hasBands: boolean}} frame
 */
function historyOf(board, view, vertex, stays, { x, y, hasBands }) {
  const { rows, content } = board;
  /** @param {number} row @param {number[]} values */
  const point = (row, values) => `${x(rows.date[row]).toFixed(1)},${y(values[row]).toFixed(1)}`;
  const series = svg("g");
  stays.forEach((stay, index) => {
    if (hasBands) {
      const lower = stay.map((row) => point(row, rows.low)).reverse();
      const outline = [...stay.map((row) => point(row, rows.high)), ...lower];
      series.append(svg("path", { class: "band", d: `M${outline.join("L")}Z` }));
    }
    const start = point(stay[0], rows.value);
    // A level holds until the next date, so its line goes in steps.
    const strokes = stay.map((row) =>
      content.areRatings
        ? `L${point(row, rows.value)}`
        : `H${point(row, rows.value).replace(",", "V")}`,
    );
    series.append(svg("path", { class: "line", d: `M${start}${strokes.join("")}` }));
    const left = stays[index - 1]?.slice(-1)[0];
    if (left !== undefined) {
      series.append(svg("path", { class: "absence", d: `M${point(left, rows.value)}L${start}` }));
    }
  });
  for (const move of view.chosen.length ? content.moves : []) {
    const row = move.vertex === vertex ? board.lastRow(vertex, move.date) : undefined;
    if (row === undefined) continue;
    const triangle = move.passed > 0 ? "m0,-7l6,11h-12z" : "m0,7l6,-11h-12z";
    series.append(svg("path", { class: "move", d: `M${point(row, rows.value)}${triangle}` }));
  }
  const now = board.rowAt(vertex, view.date);
  if (now !== undefined) {
    series.append(svg("circle", { cx: x(view.date), cy: y(rows.value[now]), r: 3.5 }));
  }
  return series;
}

/**
 * A few whole, round numbers between two values.
 * @param {number} low @param {number} high
 */
function roundValues(low, high) {
  const least = Math.max((high - low) / 6, 1);
  const power = 10 ** Math.floor(Math.log10(least));
  const step = power * ([1, 2, 5].find((factor) => factor * power >= least) ?? 10);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, i) => (first + i) * step);
}

/**
 * Labels for the dates at which a decade, a year, a month or a day begins: the first of those
 * that gives three. Labels without room are left out.
 * @param {Board} board @param {number} firstDate @param {(date: number) => number} x
 */
function dateTicks(board, firstDate, x) {
  /** @type {((iso: string) => string)[]} */
  const units = [
    (iso) => `${iso.slice(0, 3)}0`,
    (iso) => iso.slice(0, 4),
    (iso) => calendarText(iso.slice(0, 10)).replace(/^\d+ /, ""),
    (iso) => calendarText(iso.slice(0, 10)).replace(/ \d+$/, ""),
    (iso) => iso.slice(11) || calendarText(iso),
  ];
  let ticks = /** @type {[number, string][]} */ ([]);
  for (const unit of board.content.isCalendar ? units : [String]) {
    const texts = board.content.dates.map(unit);
    ticks = [...texts.entries()].filter(([i, text]) => i >= firstDate && text !== texts[i - 1]);
    // The first date of the record is seldom the start of its decade.
    if (unit === units[0])
      ticks = ticks.filter(([i, text]) => board.content.dates[i].startsWith(text));
    if (ticks.length >= 3) break;
  }
  const room = 18 + CHART.letter * Math.max(...ticks.map(([, text]) => text.length));
  let free = -Infinity;
  return ticks.filter(([date]) => {
    if (x(date) < free) return false;
    free = x(date) + room;
    return true;
  });
}

/** @param {string} name @param {number} most */
function shortened(name, most) {
  const letters = [...name];
  return letters.length > most ? `${letters.slice(0, most - 1).join("")}…` : name;
}
