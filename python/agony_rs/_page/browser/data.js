// The numbers that `content.py` wrote, and the ways to look them up.
// The scripts of this folder are joined into one, so they share their top-level names.

/**
 * A vertex is a place in `names`, and a date a place in `dates`. Tables are held by column.
 *
 * @typedef {object} Content
 * @property {string[]} names Those that the page keeps, and then their other opponents.
 * @property {number[]} part The connected part of each that is kept.
 * @property {string[]} dates A static result has one, which is empty.
 * @property {boolean} isCalendar Whether times are ISO dates, and not numbers.
 * @property {number[]} present How many are present at each date, kept or not.
 * @property {boolean} areRatings Whether values are ratings, and not ranks with 0 at the top.
 * @property {boolean} areContests
 * @property {number} resolution The ranks to a level.
 * @property {Rows} rows
 * @property {Record<"source" | "target" | "date" | "won" | "drawn", number[]>} meetings
 * @property {Contests} contests In the order of time.
 * @property {string[]} times Those of the contests.
 * @property {boolean} contestsFollowDates Whether `contests` has the last few of each name
 *   before every date, or only before the last.
 * @property {Move[]} moves In the order of time.
 * @property {Chances | null} chances
 *
 * @typedef {Record<"date" | "vertex" | "position" | "value" | "won" | "lost" | "provisional"
 *   | "low" | "high", number[]>} Rows
 *   Date by date, best first. The absent have position 0. Only ratings have `low` and `high`.
 * @typedef {Record<"date" | "time" | "source" | "target" | "isDraw" | "weight", number[]>
 *   & {sourceScore?: number[], targetScore?: number[]}} Contests
 * @typedef {{vertex: number, date: number, since: string, time: string, passed: number}} Move
 * @typedef {{won: number, drawn: number, lost: number}} Results
 *
 * @typedef {object} Chances
 * @property {number[]} strength Of each row, in log-odds.
 * @property {number[]} variance Of each row's strength.
 * @property {number[]} drift The variance that the time up to each date adds to a strength.
 * @property {number} fading How fast a lead fades with its variance.
 * @property {number} draws The chance of a draw between equals.
 * @property {number} home The advantage in log-odds.
 */

/** @param {string} packed @returns {Promise<Content>} */
async function unpack(packed) {
  const letters = atob(packed);
  const bytes = new Uint8Array(letters.length).map((_, index) => letters.charCodeAt(index));
  // @ts-ignore: TypeScript before 5.1 does not know DecompressionStream.
  const text = new Response(bytes).body?.pipeThrough(new DecompressionStream("gzip"));
  return new Response(/** @type {ReadableStream} */ (text)).json();
}

/**
 * For each number below `count`, the rows in which one of the columns has it.
 * @param {number} count @param {number[][]} columns
 */
function groupRows(count, ...columns) {
  const groups = Array.from({ length: count }, () => /** @type {number[]} */ ([]));
  for (let row = 0; row < columns[0].length; row++) {
    for (const column of columns) groups[column[row]]?.push(row);
  }
  return groups;
}

class Board {
  /** @param {Content} content */
  constructor(content) {
    const { rows, meetings, contests } = content;
    this.content = content;
    this.rows = rows;
    this.names = content.names;
    this.keptNames = content.names.slice(0, content.part.length);
    this.lastDate = content.dates.length - 1;
    this.isStatic = content.dates[0] === "";
    this.edgesAre = content.areContests ? "contests" : "edges";
    const kept = this.keptNames.length;
    /** The rows of those present at each date, best first. */
    this.tables = groupRows(content.dates.length, rows.date).map((table) =>
      table.filter((row) => rows.position[row] > 0),
    );
    this.rowsOf = groupRows(kept, rows.vertex);
    this.meetingsOf = groupRows(kept, meetings.source, meetings.target);
    this.contestsOf = groupRows(kept, contests.source, contests.target);
  }

  /**
   * The vertex's last row up to a date, if it has been seen by then.
   * @param {number} vertex @param {number} date
   */
  lastRow(vertex, date) {
    return this.rowsOf[vertex].filter((row) => this.rows.date[row] <= date).pop();
  }

  /**
   * The vertex's row in the table of a date, if it is present.
   * @param {number} vertex @param {number} date
   */
  rowAt(vertex, date) {
    const row = this.rowsOf[vertex].find((row) => this.rows.date[row] === date);
    return row !== undefined && this.rows.position[row] > 0 ? row : undefined;
  }

  /**
   * The vertex's rows in each run of dates at which it is present.
   * @param {number} vertex
   */
  stays(vertex) {
    const stays = /** @type {number[][]} */ ([]);
    let before = -Infinity;
    for (const row of this.rowsOf[vertex].filter((row) => this.rows.position[row] > 0)) {
      if (this.rows.date[row] > before + 1) stays.push([]);
      stays[stays.length - 1].push(row);
      before = this.rows.date[row];
    }
    return stays;
  }

  /**
   * The vertex's results against each opponent, after one date and up to another.
   * @param {number} vertex @param {number} after @param {number} until
   */
  results(vertex, after, until) {
    const { source, target, date, won, drawn } = this.content.meetings;
    const against = /** @type {Map<number, Results>} */ (new Map());
    for (const meeting of this.meetingsOf[vertex]) {
      if (date[meeting] <= after || date[meeting] > until) continue;
      const isSource = source[meeting] === vertex;
      const opponent = isSource ? target[meeting] : source[meeting];
      const results = against.get(opponent) ?? { won: 0, drawn: 0, lost: 0 };
      results[isSource ? "won" : "lost"] += won[meeting];
      results.drawn += drawn[meeting];
      against.set(opponent, results);
    }
    return against;
  }

  /** @param {number} row */
  level(row) {
    return Math.floor(this.rows.value[row] / this.content.resolution);
  }

  /** What a row's value is called. */
  get measure() {
    if (this.content.areRatings) return "Rating";
    return this.content.resolution === 1 ? "Level" : "Rank";
  }

  /**
   * A time as a reader would write it.
   * @param {string} time
   */
  timeText(time) {
    return this.content.isCalendar ? calendarText(time) : time;
  }

  /** @param {number} date */
  dateText(date) {
    return this.timeText(this.content.dates[date]);
  }
}

/**
 * What the reader has chosen.
 *
 * @typedef {object} View
 * @property {number} date
 * @property {number[]} chosen Vertices, in the order of their colours.
 * @property {boolean} showsAll Whether long tables and levels are written out.
 * @property {boolean} showsLayers
 * @property {number} home 1 if the first of the chosen is at home, -1 if the second is, else 0.
 * @property {(changes: Partial<View>) => void} change Changes the view, and draws it.
 * @property {(vertex: number) => void} toggle Chooses a vertex, or drops it.
 */
