// What the page says of the chosen names, or of the leaders while none is chosen.

const LEADERS = 3;
const LATEST = 5;

/** @param {Board} board @param {View} view @param {number} width */
function drawDetails(board, view, width) {
  const { chosen } = view;
  const parts = chosen.length
    ? [
        board.lastDate > 0 && html("h2", {}, `${board.measure} over time`),
        historyChart(board, view, chosen, width),
        chosen.length > 1 && headToHead(board, view),
        chosen.length === 1 &&
          html("p", { class: "note" }, "Pick a second name to compare the two."),
        ...chosen.map((vertex) => profile(board, view, vertex)),
      ]
    : overview(board, view, width);
  byId("details").replaceChildren(fill(html("div"), {}, parts));
}

/** @param {Board} board @param {View} view @param {number} width @returns {Child[]} */
function overview(board, view, width) {
  const leaders = board.tables[view.date].slice(0, LEADERS).map((row) => board.rows.vertex[row]);
  const chart = historyChart(board, view, leaders, width);
  const moves = board.content.moves.filter((move) => move.date <= view.date).slice(-LATEST);
  const lines = moves
    .reverse()
    .map((move) =>
      html(
        "li",
        {},
        arrow(move.passed),
        nameButton(board, view, move.vertex, "move"),
        ` ${moveText(board, move)}`,
      ),
    );
  return [
    chart && html("h2", {}, `The leaders’ ${board.measure.toLowerCase()}s over time`),
    chart,
    html("p", { class: "note" }, "Pick a name for its record, or two to compare them."),
    moves.length > 0 && html("h2", {}, "Latest moves unlikely to be chance"),
    moves.length > 0 && html("ul", { class: "moves" }, ...lines),
    !chart && leaders.length > 0 && profile(board, view, leaders[0]),
  ];
}

/** @param {Board} board @param {View} view @param {number} vertex */
function profile(board, view, vertex) {
  const name = board.names[vertex];
  const drop = { class: "drop", "aria-label": `Drop ${name}`, click: () => view.toggle(vertex) };
  const away = absences(board, vertex);
  const moves = board.content.moves
    .filter((move) => move.vertex === vertex)
    .map((move) => html("li", {}, arrow(move.passed), moveText(board, move)));
  return html(
    "article",
    { class: `profile ${colourOf(view.chosen, vertex)}` },
    html(
      "div",
      { class: "heading" },
      html("h2", {}, name),
      view.chosen.includes(vertex) && button(`drop ${vertex}`, drop, "×"),
    ),
    html("p", { class: "status" }, statusText(board, vertex, view.date)),
    away.length > 0 && html("p", { class: "absences note" }, `Absent ${away.join("; ")}.`),
    moves.length > 0 && html("ul", { class: "moves" }, ...moves),
    (board.isStatic ? usualOpponents : latestContests)(board, view, vertex),
  );
}

/** @param {Board} board @param {number} vertex @param {number} date */
function statusText(board, vertex, date) {
  const { rows, content } = board;
  const row = board.rowAt(vertex, date);
  if (row === undefined) {
    const isYetToCome = board.lastRow(vertex, date) === undefined;
    return `${isYetToCome ? "Not yet seen" : "Absent"} at ${board.dateText(date)}.`;
  }
  const isShared = board.tables[date].some(
    (x) => x !== row && rows.position[x] === rows.position[row],
  );
  const place = `${isShared ? "Joint " : ""}${ordinal(rows.position[row])}`;
  const value = content.areRatings
    ? `rated ${rows.value[row]} (${rows.low[row]}–${rows.high[row]})`
    : `on ${board.measure.toLowerCase()} ${rows.value[row]}`;
  const doubt = rows.provisional[row] ? " Provisional: seen too little to be sure." : "";
  return `${place} of ${amountText(content.present[date])}, ${value}.${doubt}`;
}

/**
 * The runs of dates at which the vertex is missing, or the last few of them.
 * @param {Board} board @param {number} vertex
 */
function absences(board, vertex) {
  const stays = board.stays(vertex).map((stay) => stay.map((row) => board.rows.date[row]));
  const all = stays.flatMap((stay, index) => {
    const [first, back] = [stay[stay.length - 1] + 1, stays[index + 1]?.[0]];
    if (first > board.lastDate) return [];
    if (back === undefined) return [`since ${board.dateText(first)}`];
    if (back === first + 1) return [`at ${board.dateText(first)}`];
    return [`from ${board.dateText(first)} to ${board.dateText(back - 1)}`];
  });
  if (all.length <= LATEST) return all;
  return [`${counted(all.length - LATEST, "time")} earlier`, ...all.slice(-LATEST)];
}

/** @param {Board} board @param {Move} move */
function moveText(board, move) {
  const how = `${move.passed > 0 ? "rose past" : "fell behind"} ${counted(Math.abs(move.passed), "other")}`;
  return `${how} between ${board.timeText(move.since)} and ${board.timeText(move.time)}`;
}

/** @param {Board} board @param {View} view @param {number} vertex */
function latestContests(board, view, vertex) {
  const { contests, times, areContests, contestsFollowDates } = board.content;
  const until = contestsFollowDates ? view.date : board.lastDate;
  const latest = board.contestsOf[vertex].filter((x) => contests.date[x] <= until).slice(-LATEST);
  const lines = latest.reverse().map((contest) => {
    const isSource = contests.source[contest] === vertex;
    const opponent = (isSource ? contests.target : contests.source)[contest];
    const [out, into] = areContests ? ["beat", "lost to"] : ["to", "from"];
    const verb = contests.isDraw[contest] ? "drew with" : isSource ? out : into;
    const scores = [contests.sourceScore?.[contest], contests.targetScore?.[contest]];
    const weight = contests.weight[contest];
    const result = [
      scores[0] !== undefined && (isSource ? scores : scores.reverse()).join("–"),
      weight !== 1 && ` ×${amountText(weight)}`,
    ];
    return html(
      "tr",
      {},
      html("td", { class: "when" }, board.timeText(times[contests.time[contest]])),
      html(
        "td",
        { class: "name" },
        `${verb} `,
        nameButton(board, view, opponent, `${vertex} ${contest}`),
      ),
      html("td", {}, ...result),
    );
  });
  const scope = until === view.date ? "" : " of the whole record";
  return smallTable(`Latest ${board.edgesAre}${scope}`, lines);
}

/**
 * Without times no contest is the latest, so a static result shows whom the vertex met most.
 * @param {Board} board @param {View} view @param {number} vertex
 */
function usualOpponents(board, view, vertex) {
  const size = (/** @type {Results} */ results) => results.won + results.drawn + results.lost;
  const met = [...board.results(vertex, -1, 0)].sort(([, a], [, b]) => size(b) - size(a));
  const [out, into] = board.content.areContests ? ["won", "lost"] : ["out", "in"];
  const lines = met
    .slice(0, 2 * LATEST)
    .map(([opponent, { won, drawn, lost }]) =>
      html(
        "tr",
        {},
        html("td", { class: "name" }, nameButton(board, view, opponent, `of ${vertex}`)),
        html("td", {}, `${amountText(won)} ${out}`),
        html("td", {}, drawn > 0 && `${amountText(drawn)} drawn`),
        html("td", {}, `${amountText(lost)} ${into}`),
      ),
    );
  const isWhole = board.tables[0].length === board.content.present[0];
  return smallTable(`Met most often${isWhole ? "" : ", of the names on this page"}`, lines);
}

/** @param {string} caption @param {HTMLElement[]} lines */
function smallTable(caption, lines) {
  const parts = [html("caption", {}, caption), html("tbody", {}, ...lines)];
  return lines.length > 0 && html("table", { class: "contests" }, ...parts);
}
