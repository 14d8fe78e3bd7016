// The first two of the chosen against each other: their record, and their chances.

/**
 * The chances of a win, a draw and a loss, as `outcomes` gives them.
 * @param {number} lead In log-odds, with any advantage.
 * @param {number} variance Of the lead.
 * @param {Chances} chances
 */
function outcomes(lead, variance, { fading, draws }) {
  const shrunk = lead / Math.sqrt(1 + (Math.PI / 8) * variance) / (1 + fading * variance);
  const odds = shrunk / (1 - draws);
  const draw = draws / (draws + (1 - draws) * Math.cosh(odds / 2));
  const win = (1 - draw) / (1 + Math.exp(-odds));
  return [win, draw, 1 - draw - win];
}

/** @param {Board} board @param {View} view */
function headToHead(board, view) {
  const { areContests } = board.content;
  const [one, other] = view.chosen;
  const [first, second] = [board.names[one], board.names[other]];
  const results = board.results(one, -1, view.date).get(other);
  const until = board.isStatic ? "" : ` up to ${board.dateText(view.date)}`;
  const labels = areContests
    ? [`${first} won`, "Drawn", `${second} won`]
    : [`From ${first}`, "Drawn", `From ${second}`];
  return html(
    "article",
    { id: "head-to-head" },
    html("h2", {}, `${first} against ${second}`),
    html("h3", {}, `Their record${until}`),
    results
      ? splitBar("record", [results.won, results.drawn, results.lost], labels, amountText)
      : html("p", { class: "note" }, "They have not met."),
    html("h3", {}, areContests ? "Chances in a contest" : "Chances for the direction of an edge"),
    ...chancesOf(board, view, areContests ? [`${first} wins`, "Draw", `${second} wins`] : labels),
  );
}

/** @param {Board} board @param {View} view @param {string[]} labels @returns {Child[]} */
function chancesOf(board, view, labels) {
  const { rows } = board;
  const { chances, part } = board.content;
  const pair = view.chosen.slice(0, 2);
  const none = (/** @type {string} */ why) => [html("p", { id: "no-chances", class: "note" }, why)];
  if (!chances) return none("These levels say who is above, but not by what chance.");
  if (part[pair[0]] !== part[pair[1]]) return none("No chain of results links the two.");
  const [one, other] = pair.map((vertex) => board.lastRow(vertex, view.date));
  if (one === undefined || other === undefined) {
    return none(`${board.names[pair[one === undefined ? 0 : 1]]} has not been seen by this date.`);
  }

  /**
   * A strength grows less certain while its vertex is away.
   * @param {number} row
   */
  const variance = (row) =>
    chances.variance[row] + chances.drift[view.date] - chances.drift[rows.date[row]];
  const lead = chances.strength[one] - chances.strength[other] + view.home * chances.home;
  const shares = outcomes(lead, variance(one) + variance(other), chances);
  /** @type {[string, number][]} */
  const sites = [
    [`${board.names[pair[0]]} at home`, 1],
    ["Neutral", 0],
    [`${board.names[pair[1]]} at home`, -1],
  ];
  return [
    splitBar("chances", shares, labels, percentText),
    chances.home !== 0 && switcher(sites, view.home, (home) => view.change({ home })),
  ];
}

/**
 * A bar in three parts: the first name's, the draws, and the second name's.
 * @param {string} id @param {number[]} amounts @param {string[]} labels
 * @param {(amount: number) => string} asText
 */
function splitBar(id, amounts, labels, asText) {
  const total = amounts[0] + amounts[1] + amounts[2];
  const classes = ["series-0", "drawn", "series-1"];
  const parts = amounts[1] > 0 ? [0, 1, 2] : [0, 2];
  const figures = parts.map((i) => html("span", {}, html("b", {}, asText(amounts[i])), labels[i]));
  const bars = parts.map((i) =>
    html("span", { class: classes[i], style: `flex:${amounts[i] / total}` }),
  );
  return html(
    "div",
    { id, class: "split" },
    html("div", { class: "figures" }, ...figures),
    html("div", { class: "bars" }, ...bars),
  );
}

/**
 * No chance is rounded to a certainty.
 * @param {number} chance
 */
function percentText(chance) {
  if (chance < 0.005) return "<1%";
  return chance >= 0.995 ? ">99%" : `${Math.round(100 * chance)}%`;
}
