"""Drives the page in Chromium, and compares what it shows with the Python calls."""

import os
import re
import shutil
from datetime import date, datetime
from itertools import pairwise
from urllib.parse import urlencode

import igraph
import numpy as np
import pandas as pd
import pytest

import agony_rs
from agony_rs._page import content, selection

READ_EVERY_TABLE = """() => {
  const slider = document.getElementById("slider");
  return Array.from({ length: Number(slider.max) + 1 }, (_, date) => {
    slider.value = date;
    slider.dispatchEvent(new Event("input"));
    const rows = [...document.querySelectorAll("#standings tbody tr")].map((row) => ({
      ...Object.fromEntries([...row.cells].map((cell) => [cell.className, cell.textContent])),
      name: row.querySelector("button").textContent,
      provisional: row.querySelector("small") !== null,
      way: row.querySelector(".moved span")?.className,
    }));
    return [document.getElementById("date").textContent, rows];
  });
}"""


@pytest.fixture(scope="module")
def browser():
    """Not for the whole session, since Playwright keeps an event loop running in this thread."""
    try:
        from playwright.sync_api import sync_playwright

        # The shell is the same engine without the windows, and takes half the time.
        program = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    except ImportError:
        program = None
    if program is None:
        assert not os.environ.get("REQUIRE_BROWSER"), "chromium or playwright is missing"
        pytest.skip("needs the program chromium, and playwright to drive it")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture(scope="module")
def tab(browser):
    page = browser.new_page(viewport={"width": 1100, "height": 900})
    page.set_default_timeout(20_000)
    return page


@pytest.fixture
def show(tab, tmp_path):
    """Writes a result's page and opens it. No page may fail, or ask for anything but itself."""
    trouble, files = [], []
    listeners = {
        "pageerror": lambda error: trouble.append(error),
        "console": lambda message: trouble.append(message.text),
        "request": lambda request: request.url in files or trouble.append(request.url),
    }

    def show(result, *names, at=None, **options):
        path = tmp_path / f"page{len(files)}.html"
        result.write_html(path, **options)
        files.append(path.as_uri())
        fields = [("name", name) for name in names] + ([("date", at)] if at else [])
        tab.goto(f"{path.as_uri()}#{urlencode(fields)}")
        tab.wait_for_selector("body.live")
        return tab

    for event, listener in listeners.items():
        tab.on(event, listener)
    yield show
    for event, listener in listeners.items():
        tab.remove_listener(event, listener)
    assert not trouble


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def press(page, label):
    """A click without Playwright's waiting for frames, which is slow."""
    page.get_by_role("button", name=label, exact=True).first.dispatch_event("click")


def day(text):
    return datetime.strptime(text, "%d %b %Y").date()


def written(time):
    time = date.fromisoformat(str(time)[:10])
    return f"{time.day} {time:%b %Y}"


def number(text):
    return float(text.replace(",", "").replace("\N{MINUS SIGN}", "-") or 0)


def assert_same_rows(rows, table):
    assert [row["name"] for row in rows] == [str(name) for name in table.name]
    assert [row["provisional"] for row in rows] == table.provisional.tolist()
    for column in ("position", "won", "lost"):
        assert [number(row[column]) for row in rows] == getattr(table, column).tolist()


def test_every_table_of_ratings_is_that_of_standings(show, ratings):
    tables, before, ranks = show(ratings).evaluate(READ_EVERY_TABLE), None, {}
    assert len(tables) == 40
    for when, rows in tables:
        table = ratings.standings(day(when), scale="elo")
        assert_same_rows(rows, table)
        ranks_before, ranks = ranks, dict(zip(table.name, table.rank, strict=True))
        for row, strength, low, high in zip(
            rows, table.strength, table.low, table.high, strict=True
        ):
            assert row["value"] == f"{strength:.0f}"
            assert row["interval"] == f"{low:.0f}\N{EN DASH}{high:.0f}"
            if before is not None and (earlier := before.get(row["name"])) is None:
                assert row["moved"] == "new"
            elif before is not None:
                assert number(row["change"].strip("()")) == number(row["value"]) - number(
                    earlier["value"]
                )
                name = row["name"]
                has_stepped = ranks[name] != ranks_before[name]
                assert row["change"].startswith("(") == (bool(row["change"]) and not has_stepped)
                gained = number(row["moved"]) * (-1 if row["way"] == "down" else 1)
                assert gained == number(earlier["position"]) - number(row["position"])
        before = {row["name"]: row for row in rows}


@pytest.mark.parametrize(
    "solve",
    [
        lambda graph: graph.agony_fluc(lam=2, bin="1mo"),
        lambda graph: graph.agony_fluc(lam=1, penalty="squared", resolution=4),
        lambda graph: graph.agony_seg(),
    ],
    ids=["binned", "squared", "seg"],
)
def test_every_table_of_levels_is_that_of_standings(show, messages, solve):
    result = solve(messages)
    page = show(result, every="3W")
    press(page, "Table")
    tables = page.evaluate(READ_EVERY_TABLE)
    assert len(tables) > 15
    for when, rows in tables:
        table = result.standings(day(when))
        assert_same_rows(rows, table)
        assert [int(row["value"]) for row in rows] == table.rank.tolist()


def test_times_that_are_numbers_and_vertices_without_names(show, random_graph):
    result = random_graph(1, times=5).agony_fluc(lam=1)
    page = show(result, at="2")
    assert texts(page, "#date") == ["Time 2"]
    press(page, "Table")
    for when, rows in page.evaluate(READ_EVERY_TABLE):
        assert_same_rows(rows, result.standings(int(when.removeprefix("Time "))))


def test_pointing_at_a_name_in_the_layers_draws_its_edges(show, messages):
    result = messages.agony()
    page, graph = show(result), result.snapshot()
    assert page.locator("#time").is_hidden()
    for level in set(graph.vs["level"]):
        shown = page.locator(".level", has_text=f"Level {level}").locator("button")
        assert set(shown.all_text_contents()) == set(graph.vs.select(level=level)["name"])

    hanging = [v for v in graph.vs if any(x["level"] < v["level"] for x in v.predecessors())]
    assert page.locator(".wires .heaviest").count() == len(hanging) > 0

    vertex = graph.vs.find(level=1)
    page.locator(".layers").get_by_role("button", name=vertex["name"]).hover()
    for way in ("out", "in"):
        assert page.locator(f".wires .{way}").count() == vertex.degree(mode=way) > 0
        [caption] = texts(page, f"#pointed .{way}")
        assert number(caption.split()[0]) == vertex.strength(mode=way, weights="weight")
    met = {other["name"] for other in vertex.neighbors()} | {vertex["name"]}
    assert set(texts(page, ".layers button:not(.faded)")) == met


def test_the_keyboard_shows_the_edges_of_the_last_dates(show, levels):
    page = show(levels, at="2024-08-01", every="1W")
    page.locator(".layers button").first.focus()
    page.keyboard.press("ArrowLeft")
    [name], [caption], [now] = (texts(page, x) for x in ("#pointed b", "#standings", "#date"))
    assert page.evaluate("document.activeElement.textContent") == name
    window = day(now) - day(re.search(r"after (\d+ \w+ \d{4})", caption)[1])
    vertex = levels.snapshot(day(now), window=window).vs.find(name)
    assert page.locator(".wires path").count() == vertex.degree() > 0
    assert f"{vertex.strength(mode='out', weights='weight'):.0f} out" in caption


def test_the_slider_the_keys_and_the_play_button_move_through_time(show, ratings):
    page = show(ratings, every="1q")
    assert texts(page, "#date") == ["7 Oct 2023"]
    page.keyboard.press("ArrowLeft")
    assert texts(page, "#date") == ["30 Sep 2023"]
    page.locator("#slider").press("ArrowLeft")
    assert texts(page, "#date") == ["24 Jun 2023"]
    page.locator("#slider").fill("0")
    press(page, "The date before")
    assert texts(page, "#date") == ["25 Mar 2023"]
    press(page, "The date after")
    press(page, "Play")
    page.wait_for_selector("#date:text('7 Oct 2023')")
    assert page.get_attribute("#play", "aria-label") == "Play"


def test_a_search_ignores_case_and_accents_and_shows_the_latest_contests(show, ratings, games):
    page = show(ratings, at="2023-06-03")
    page.fill("#search", "nobody")
    assert texts(page, "#matches") == ["No such name on this page."]
    page.fill("#search", "EVO")
    page.keyboard.press("Enter")
    row = ratings.track("Évora", "2023-06-03", scale="elo")
    [status] = texts(page, ".profile .status")
    assert re.search(rf"\b{row.position[0]}\w\w of 7, rated {row.strength[0]:.0f} ", status)

    own = games[(games.date <= "2023-06-03") & (games[["home", "away"]] == "Évora").any(axis=1)]
    expected = []
    for when, home, away, *goals in own.tail(5).itertuples(index=False):
        opponent, (ours, theirs) = (away, goals) if home == "Évora" else (home, goals[::-1])
        verb = "beat" if ours > theirs else "lost to" if ours < theirs else "drew with"
        expected.append(f"{written(when)}{verb} {opponent}{ours}\N{EN DASH}{theirs}")
    assert sorted(texts(page, ".contests tr")) == sorted(expected)


def test_a_history_has_the_track_its_band_its_absence_and_its_moves(show, ratings, games):
    page = show(ratings, "Graz", "Ayr")
    dates = games.date.unique()
    track = ratings.track("Graz", dates)
    away = dates[~track.present]
    assert texts(page, ".absences") == [f"Absent from {written(away[0])} to {written(away[-1])}."]

    def heights(kind):
        paths = [x.get_attribute("d") for x in page.locator(f".series-0 .{kind}").all()]
        assert len(paths) == 2
        return [[float(y) for y in re.findall(r",([\d.]+)", path)] for path in paths]

    drawn = [y for line in heights("line") for y in line[1:]]
    drawn += [y for band in heights("band") for y in band[: len(band) // 2]]
    drawn += [y for band in heights("band") for y in band[len(band) // 2 :][::-1]]
    values = np.concatenate([x[track.present] for x in (track.strength, track.high, track.low)])
    assert np.corrcoef(drawn, values)[0, 1] < -0.9999

    moves = ratings.moves().to_pandas().query("name == 'Ayr' and q <= 0.05")
    assert texts(page, ".profile.series-1 .moves li") == [
        f"rose past {move.passed} others between {written(move.since)} and {written(move.time)}"
        for move in moves.itertuples()
    ]
    assert page.locator(".series-1 .move").count() == len(moves) > 0


def test_two_names_show_their_record(show, ratings, games):
    page = show(ratings, "Bern", "Cork", at="2023-08-05")
    met = games[
        (games.date <= "2023-08-05") & games[["home", "away"]].isin(["Bern", "Cork"]).all(axis=1)
    ]
    lead = (met.home_goals - met.away_goals) * np.where(met.home == "Bern", 1, -1)
    assert texts(page, "#record b") == [str(sum(x)) for x in (lead > 0, lead == 0, lead < 0)]


def test_the_record_of_two_runners_counts_whole_races(show):
    runners = {"race": [1] * 4 + [2] * 4 + [3] * 4, "runner": list("abcdacdbbadc")}
    races = agony_rs.read(pd.DataFrame(runners | {"position": [1, 2, 3, 4] * 3}))
    assert texts(show(races.agony(), "a", "b"), "#record b") == ["2", "1"]


def shown_chances(page):
    """Those of the bar, which are not rounded, once the figures above it are known to agree."""
    shares = page.eval_on_selector_all("#chances .bars span", "x => x.map(x => +x.style.flexGrow)")
    assert texts(page, "#chances b") == [f"{share:.0%}" for share in shares]
    return shares


@pytest.mark.parametrize("when", ["2023-03-04", "2023-07-08", "2023-10-07"])
def test_the_chances_are_those_of_outcomes_also_for_the_absent(show, ratings, when):
    page = show(ratings, "Graz", "Doha", at=when)
    for site, home in {"Neutral": 0, "Graz at home": 1, "Doha at home": -1}.items():
        press(page, site)
        expected = ratings.outcomes("Graz", "Doha", when, home=home)
        assert shown_chances(page) == pytest.approx(expected, abs=2e-4)


@pytest.mark.parametrize("options", [{"bin": "1mo"}, {"time": None}], ids=["binned", "static"])
def test_levels_with_chances_show_those_of_outcomes(show, messages, options):
    result = agony_rs.agony_auto(messages, **options)
    names = result.standings().name[[3, 9]]
    page = show(result, *names, at="2024-07-17")
    when = None if "time" in options else day(*texts(page, "#date"))
    win, _, loss = result.outcomes(*names, when)
    assert shown_chances(page) == pytest.approx([win, loss], abs=2e-4)


def test_without_chances_the_page_says_why(show, ratings, levels):
    with pytest.raises(ValueError, match="not by what chance"):
        levels.outcomes(0, 1)
    assert "not by what chance" in show(levels, *levels.names[:2]).inner_text("#no-chances")
    page = show(ratings, "Ayr", "Hull", at="2023-01-14")
    assert texts(page, "#no-chances") == ["Hull has not been seen by this date."]
    apart = igraph.Graph.TupleList(["ab", "cd"], directed=True).agony(penalty="logistic", prior=1)
    assert "No chain" in show(apart, "a", "c").inner_text("#no-chances")


def test_a_link_opens_the_same_date_names_and_site(show, ratings):
    page = show(ratings, "Nobody")
    assert texts(page, "#notice") == ["Not on this page: Nobody."]
    for label in ("Évora", "Cork", "Cork at home", "The date before", "Copy link"):
        press(page, label)
    page.wait_for_selector("#notice:text('link')")
    seen = texts(page, "#date, #details, #standings")
    page.reload()
    page.wait_for_selector("body.live")
    assert texts(page, "#date, #details, #standings") == seen
    assert seen[0] == "30 Sep 2023"


def test_the_page_says_what_it_rests_on(show, ratings, games):
    page = show(ratings, title="Our club")
    assert page.title() == page.inner_text("h1") == "Our club"
    extent = f"{len(games)} contests among 8 names, from 7 Jan 2023 to 7 Oct 2023"
    assert texts(page, "#extent") == [extent]
    assert "hindsight" in page.inner_text("#basis")
    assert " ".join(texts(page, "#methods p")).split() == ratings.methods().split()


MARKUP = [
    "</script><script>console.log('ran')</script>",
    "<img src=x onerror=console.log('ran')>",
    "<!--<script>",
    "\"'&amp; $title ${data} #a=b&name=+%41",
    "__proto__",
]


@pytest.mark.parametrize("options", [{}, {"penalty": "logistic", "prior": 1}])
def test_names_and_titles_stay_text(show, options):
    edges = [(a, b, time) for time in range(3) for a, b in pairwise(MARKUP)]
    graph = igraph.Graph.TupleList(edges, directed=True, edge_attrs="time")
    title = "</title>" + "".join(MARKUP)
    page = show(graph.agony_fluc(lam=1, **options), *MARKUP, "<b>", title=title)
    assert page.title() == page.text_content("h1") == title
    assert texts(page, "#standings .vertex") == texts(page, ".profile h2") == MARKUP
    page.fill("#search", "<img")
    assert texts(page, "#matches button") == [MARKUP[1]]
    assert page.locator("img, script, #notice b").count() == 2


def test_without_javascript_the_last_table_is_there(browser, ratings, tmp_path):
    page = browser.new_page(java_script_enabled=False)
    ratings.write_html(tmp_path / "ratings.html")
    page.goto((tmp_path / "ratings.html").as_uri())
    table = ratings.standings(scale="elo")
    assert texts(page, "#standings tbody th") == table.name.tolist()
    columns = [table.position, table.strength.round(), table.low.round(), table.high.round()]
    expected = np.column_stack([*columns, table.won, table.lost]).ravel().tolist()
    assert list(map(number, texts(page, "#standings td"))) == expected
    assert page.locator("button:visible, input:visible").count() == 0

    igraph.Graph.TupleList(pairwise(MARKUP), directed=True).agony().write_html(
        tmp_path / "markup.html"
    )
    page.goto((tmp_path / "markup.html").as_uri())
    assert texts(page, "#standings tbody th") == [f"{name} provisional" for name in MARKUP]
    page.close()


def test_a_notebook_shows_the_same_page(tab, ratings):
    tab.goto("about:blank")
    tab.set_content(ratings.explore(title='"Our" <club>')._repr_html_())
    frame = tab.frame_locator("iframe")
    frame.get_by_role("button", name="Fez").first.dispatch_event("click")
    assert frame.locator("h1, .profile h2").all_text_contents() == ['"Our" <club>', "Fez"]
    assert frame.locator("#share").is_hidden()


@pytest.mark.parametrize("limit", [{"MOST_NAMES": 6}, {"MOST_ROWS": 80}, {"MOST_MEETINGS": 120}])
def test_a_large_page_keeps_the_leaders_and_the_listed(show, levels, monkeypatch, limit):
    for name, value in limit.items():
        monkeypatch.setattr(selection, name, value)
    monkeypatch.setattr(content, "MOST_CONTESTS", 10)
    last = levels.standings().name[-1]
    page = show(levels, last, include=[last], every="1mo")
    press(page, "Table")
    left_out, kept, whole = map(int, re.findall(r"\d+", page.inner_text("#left-out")))
    tables = page.evaluate(READ_EVERY_TABLE)
    names = {row["name"] for _, rows in tables for row in rows}
    assert (len(names), 16 - len(names)) == (kept, left_out)
    assert last in names
    assert left_out > 0 < whole
    for when, rows in tables:
        table = levels.standings(day(when))
        assert [row["name"] for row in rows[:whole]] == table.name[:whole].tolist()
        positions = dict(zip(table.name, table.position, strict=True))
        assert all(int(row["position"]) == positions[row["name"]] for row in rows)
    press(page, "The date before")
    assert texts(page, ".contests caption") == ["Latest edges of the whole record"]
    assert page.locator(".contests tr").count() == 5


def test_a_long_table_is_cut_but_has_the_chosen(show):
    chain = igraph.Graph([(vertex, vertex + 1) for vertex in range(59)], directed=True)
    page = show(agony_rs.agony_order(chain), "50")
    assert texts(page, "#standings .vertex") == [*map(str, range(25)), "50"]
    press(page, "Show all 60")
    page.wait_for_selector("#standings tr:nth-child(60)")
    assert texts(page, "#standings .vertex") == list(map(str, range(60)))


def test_the_reader_keeps_their_place_in_long_standings(show, random_graph):
    page = show(random_graph(0, vertices=150, edges=900).agony_fluc(lam=1, prior=1))
    for view in ("Layers", "Table"):
        press(page, view)
        page.evaluate("scrollTo(0, 300)")
        page.keyboard.press("ArrowLeft")
        assert page.evaluate("scrollY") == 300


def test_nothing_sticks_out_on_a_phone(show, tab, ratings):
    star = igraph.Graph.TupleList([("a" * 90, f"name {n}") for n in range(80)], directed=True)
    tab.set_viewport_size({"width": 320, "height": 640})
    for result, names in ((ratings, ["Ayr", "Évora"]), (star.agony(), ["a" * 90, "name 7"])):
        assert show(result, *names).evaluate("document.documentElement.scrollWidth") <= 320
    assert 250 < show(ratings).locator(".history").bounding_box()["width"] < 320
    tab.set_viewport_size({"width": 1100, "height": 900})


def test_odd_results_have_a_page(show):
    empty = igraph.Graph(2, directed=True)
    assert "Nobody" in show(empty.agony()).inner_text("#standings")
    assert "Nobody" in show(empty.agony_fluc(lam=1, time=[])).inner_text("#standings")
    twins = igraph.Graph(
        [(0, 1), (1, 2)], directed=True, vertex_attrs={"name": ["a", "a", "\ud800"]}
    )
    page = show(twins.agony_fluc(lam=1, time=[5, 5]), "a (vertex 1)")
    assert texts(page, ".layers button") == ["a (vertex 0)", "a (vertex 1)", r"\ud800"]
    assert texts(page, ".status")[0].startswith("2nd of 3, on level 1.")
