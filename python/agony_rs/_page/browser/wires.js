// The edges in the layers: all those of the vertex that the reader points at, or else a few.

/** As in `snapshot`, edges are those of the last tenth of the record. */
const WINDOW = 0.1;

class Wires {
  /** @param {Board} board @param {View} view */
  constructor(board, view) {
    this.board = board;
    this.view = view;
    this.picture = svg("svg", { class: "wires", "aria-hidden": true });
    this.caption = html("p", { id: "pointed", class: "note" });
    /** Where the edges of each vertex end: at its name, or at the button for more names. */
    this.ends = /** @type {Map<number, HTMLElement>} */ (new Map());
    this.named = /** @type {Set<number>} */ (new Set());
    this.after = view.date - Math.ceil(WINDOW * (board.lastDate + 1));
  }

  /** @param {number} vertex @param {HTMLElement} name */
  attach(vertex, name) {
    this.ends.set(vertex, name);
    this.named.add(vertex);
    const [enter, leave] = [() => this.showEdgesOf(vertex), () => this.rest()];
    fill(name, { mouseenter: enter, focus: enter, mouseleave: leave, blur: leave }, []);
  }

  /** Shows the edges of the name chosen last, or else each name's heaviest edge from above. */
  rest() {
    const { board, view } = this;
    const chosen = view.chosen.filter((vertex) => this.named.has(vertex)).pop();
    if (chosen !== undefined) {
      this.showEdgesOf(chosen);
      return;
    }
    const levelOf = new Map(
      board.tables[view.date].map((row) => [board.rows.vertex[row], board.level(row)]),
    );
    const paths = [...this.named].flatMap((vertex) => {
      const isAbove = (/** @type {number} */ other) =>
        this.named.has(other) && Number(levelOf.get(other)) < Number(levelOf.get(vertex));
      const fromAbove = this.edges(vertex, "in").filter(([other]) => isAbove(other));
      const [heaviest] = fromAbove.sort(([, a], [, b]) => b - a);
      return heaviest ? [this.path(heaviest[0], vertex, { class: "heaviest" })] : [];
    });
    this.picture.replaceChildren(...paths);
    for (const end of new Set(this.ends.values())) end.classList.remove("faded");
    const grey = board.content.areContests
      ? "who above beat each name most"
      : "each name’s heaviest edge from above";
    this.caption.replaceChildren(
      `Point at a name to see its ${board.edgesAre}.`,
      html("br"),
      html("span", { class: "key heaviest" }, grey),
    );
  }

  /** @param {number} vertex */
  showEdgesOf(vertex) {
    const { board } = this;
    const words = board.content.areContests
      ? { out: "won, against", in: "lost, to" }
      : { out: "out, to", in: "in, from" };
    const ways = /** @type {const} */ (["out", "in"]);
    const edges = { out: this.edges(vertex, "out"), in: this.edges(vertex, "in") };
    const heaviest = Math.max(...[...edges.out, ...edges.in].map(([, weight]) => weight));
    const paths = ways.flatMap((way) =>
      edges[way].map(([other, weight]) => {
        const style = { class: way, "stroke-width": 0.6 + 3.4 * Math.sqrt(weight / heaviest) };
        return way === "out" ? this.path(vertex, other, style) : this.path(other, vertex, style);
      }),
    );
    this.picture.replaceChildren(...paths);
    const met = [vertex, ...[...edges.out, ...edges.in].map(([other]) => other)];
    const lit = new Set(met.map((other) => this.ends.get(other)));
    for (const end of new Set(this.ends.values())) end.classList.toggle("faded", !lit.has(end));

    const totals = ways.map((way) => {
      const sum = amountText(edges[way].reduce((sum, [, weight]) => sum + weight, 0));
      const text = `${sum} ${words[way]} ${counted(edges[way].length, "name")}`;
      return html("span", { class: `key ${way}` }, text);
    });
    this.caption.replaceChildren(html("b", {}, board.names[vertex]), html("br"), ...totals);
  }

  /**
   * The other end and the weight of a vertex's edges within the layers. A draw counts half.
   * @param {number} vertex @param {"out" | "in"} way
   */
  edges(vertex, way) {
    return [...this.board.results(vertex, this.after, this.view.date)]
      .map(([other, { won, drawn, lost }]) => [other, (way === "out" ? won : lost) + drawn / 2])
      .filter(([other, weight]) => weight > 0 && this.ends.has(other));
  }

  /** @param {number} source @param {number} target @param {Attributes} style */
  path(source, target, style) {
    const [from, to] = [source, target].map((vertex) =>
      /** @type {HTMLElement} */ (this.ends.get(vertex)).getBoundingClientRect(),
    );
    return svg("path", { d: curve(from, to, this.picture.getBoundingClientRect()), ...style });
  }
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
