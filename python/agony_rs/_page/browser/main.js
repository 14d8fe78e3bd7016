// Holds the reader's choices, ties them to the controls and the address, and draws the page.

/** One for each colour of the style sheet. */
const MOST_CHOSEN = 6;
const MOST_MATCHES = 8;
/** Playing the whole record takes about this long, within the limits for one date. */
const PLAY = { whole: 30_000, shortest: 120, longest: 700 };

/** @param {Board} board */
function start(board) {
  let addressTimer = 0;
  /** @type {View} */
  const view = {
    date: board.lastDate,
    chosen: [],
    showsAll: false,
    showsLayers: suitsLayers(board),
    home: 0,
    change(changes) {
      Object.assign(view, changes);
      view.date = Math.max(0, Math.min(view.date, board.lastDate));
      byId("notice").replaceChildren();
      draw(board, view);
      // Browsers limit how often the address may change, so it waits for a pause.
      clearTimeout(addressTimer);
      if (hasAddress()) addressTimer = setTimeout(() => showAddress(board, view), PAUSE);
    },
    toggle(vertex) {
      const others = view.chosen.filter((other) => other !== vertex);
      const isNew = others.length === view.chosen.length;
      const topOfFocus = () => document.activeElement?.getBoundingClientRect().top ?? 0;
      const [top, isInLayers] = [topOfFocus(), document.activeElement?.closest(".layers")];
      view.change({ chosen: isNew ? [...others.slice(0, MOST_CHOSEN - 1), vertex] : others });
      // On a phone the chosen come above the standings. A name in the layers stays under the
      // finger, to show its edges; one in the table leads up to its history.
      if (isInLayers) scrollBy(0, topOfFocus() - top);
      else if (isNew && byId("names").getBoundingClientRect().top < 0)
        byId("names").scrollIntoView();
    },
  };

  byId("time").hidden = board.lastDate === 0;
  byId("names").hidden = false;
  byId("share").hidden = !hasAddress();
  for (const time of document.querySelectorAll("time")) {
    time.textContent = board.timeText(time.innerText.split(" ")[0]);
  }
  connectTime(board, view);
  connectSearch(board, view);
  byId("share").addEventListener("click", () => copyLink(board, view));
  addEventListener("hashchange", () => followAddress(board, view));
  let width = innerWidth;
  addEventListener("resize", () => {
    if (innerWidth !== width) draw(board, view);
    width = innerWidth;
  });
  followAddress(board, view);
}

/** @param {Board} board @param {View} view */
function draw(board, view) {
  const focused = document.activeElement?.getAttribute("data-key");
  document.body.className = view.chosen.length ? "live with-choice" : "live";
  const width = byId("details").clientWidth;
  const date = headline(board, view.date);
  byId("date").textContent = date;
  const slider = /** @type {HTMLInputElement} */ (byId("slider"));
  slider.valueAsNumber = view.date;
  slider.setAttribute("aria-valuetext", date);
  slider.style.setProperty("--done", `${(100 * view.date) / board.lastDate}%`);
  drawDetails(board, view, width);
  drawStandings(board, view);
  if (focused) {
    const buttons = [...document.querySelectorAll("button")];
    buttons.find((button) => button.dataset.key === focused)?.focus({ preventScroll: true });
  }
}

/** @param {Board} board @param {number} date */
function headline(board, date) {
  return board.content.isCalendar ? board.dateText(date) : `Time ${board.dateText(date)}`;
}

/** @param {Board} board @param {View} view */
function connectTime(board, view) {
  const slider = /** @type {HTMLInputElement} */ (byId("slider"));
  const play = byId("play");
  let timer = 0;
  const stop = () => {
    clearInterval(timer);
    timer = 0;
    play.setAttribute("aria-label", "Play");
  };
  const goTo = (/** @type {number} */ date) => {
    stop();
    view.change({ date });
  };
  slider.max = String(board.lastDate);
  // The slider must not change its length while it is dragged.
  const letters = Math.max(...board.content.dates.map((_, date) => headline(board, date).length));
  byId("date").style.minWidth = `${0.56 * letters}em`;
  slider.addEventListener("input", () => goTo(slider.valueAsNumber));
  byId("earlier").addEventListener("click", () => goTo(view.date - 1));
  byId("later").addEventListener("click", () => goTo(view.date + 1));
  addEventListener("keydown", (event) => {
    const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    const isForBrowser = event.altKey || event.ctrlKey || event.metaKey || event.shiftKey;
    if (step && !isForBrowser && !(event.target instanceof HTMLInputElement))
      goTo(view.date + step);
  });
  play.addEventListener("click", () => {
    if (timer) return stop();
    if (view.date === board.lastDate) view.change({ date: 0 });
    play.setAttribute("aria-label", "Pause");
    const pause = Math.max(PLAY.shortest, Math.min(PLAY.whole / board.lastDate, PLAY.longest));
    timer = setInterval(() => {
      view.change({ date: view.date + 1 });
      if (view.date === board.lastDate) stop();
    }, pause);
  });
}

/** @param {Board} board @param {View} view */
function connectSearch(board, view) {
  const search = /** @type {HTMLInputElement} */ (byId("search"));
  const matches = byId("matches");
  /**
   * Neither case nor accents matter.
   * @param {string} text
   */
  const plain = (text) =>
    text
      .normalize("NFD")
      .replace(/\p{Mn}/gu, "")
      .toLowerCase();
  const names = board.keptNames.map(plain);
  const close = () => {
    search.value = "";
    matches.replaceChildren();
  };
  const choose = (/** @type {number} */ vertex) => {
    close();
    search.focus();
    if (!view.chosen.includes(vertex)) view.toggle(vertex);
  };

  search.addEventListener("input", () => {
    const wanted = plain(search.value.trim());
    if (!wanted) return matches.replaceChildren();
    const at = names.map((name) => name.indexOf(wanted));
    const found = [...names.keys()].filter((vertex) => at[vertex] >= 0);
    found.sort((a, b) => at[a] - at[b] || names[a].length - names[b].length);
    const options = found
      .slice(0, MOST_MATCHES)
      .map((vertex) =>
        html("button", { type: "button", click: () => choose(vertex) }, board.names[vertex]),
      );
    matches.replaceChildren(
      ...(found.length ? options : [html("p", {}, "No such name on this page.")]),
    );
  });
  byId("tools").addEventListener("keydown", (event) => {
    const stops = [search, ...matches.querySelectorAll("button")];
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (step) {
      event.preventDefault();
      stops[stops.findIndex((stop) => stop === event.target) + step]?.focus();
    } else if (event.key === "Enter" && event.target === search) {
      stops[1]?.click();
    } else if (event.key === "Escape") {
      close();
      search.focus();
    }
  });
  addEventListener("click", (event) => {
    if (!event.composedPath().includes(byId("tools"))) matches.replaceChildren();
  });
}

/** A page inside a notebook has none. */
function hasAddress() {
  return location.protocol !== "about:";
}

/**
 * A link holds the date and the names as text, so it outlives the page's weekly rewriting. One to
 * the last date leaves the date out unless `withDate` is set: a bookmark then stays up to date.
 * @param {Board} board @param {View} view
 */
function showAddress(board, view, withDate = view.date < board.lastDate) {
  const fields = new URLSearchParams(view.chosen.map((vertex) => ["name", board.names[vertex]]));
  if (withDate) fields.set("date", board.content.dates[view.date]);
  if (view.home) fields.set("home", String(view.home));
  const page = location.href.split("#")[0];
  history.replaceState(null, "", String(fields) ? `${page}#${fields}` : page);
}

/** @param {Board} board @param {View} view */
function followAddress(board, view) {
  const { dates, isCalendar } = board.content;
  const fields = new URLSearchParams(location.hash.slice(1));
  const wanted = fields.get("date");
  // A date that the page does not have leads to the end of its period.
  const isLater = (/** @type {string} */ date) =>
    wanted !== null && (isCalendar ? date >= wanted : Number(date) >= Number(wanted));
  const date = wanted && dates.includes(wanted) ? dates.indexOf(wanted) : dates.findIndex(isLater);
  const names = [...new Set(fields.getAll("name"))];
  const vertices = names.map((name) => board.keptNames.indexOf(name));
  view.date = date < 0 ? board.lastDate : date;
  view.chosen = vertices.filter((vertex) => vertex >= 0).slice(0, MOST_CHOSEN);
  view.home = Math.sign(Number(fields.get("home"))) || 0;
  draw(board, view);
  const missing = names.filter((_, index) => vertices[index] < 0);
  byId("notice").textContent = missing.length ? `Not on this page: ${missing.join(", ")}.` : "";
}

/** @param {Board} board @param {View} view */
async function copyLink(board, view) {
  showAddress(board, view, board.lastDate > 0);
  const link = location.href;
  try {
    await navigator.clipboard.writeText(link);
    byId("notice").textContent = "Copied a link to this view.";
  } catch {
    byId("notice").textContent = `The link to this view: ${link}`;
  }
}

unpack(byId("data").textContent ?? "").then((content) => start(new Board(content)));
