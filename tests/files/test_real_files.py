"""Published files give the edges of the clean sets, which were made without this reader."""

import csv
import gzip
from collections import Counter
from datetime import date, datetime, timedelta
from functools import cache

import pytest

import agony_rs

pytestmark = pytest.mark.filterwarnings(
    "ignore:Read as a name", "ignore:Some names differ", "ignore:.*marks 2 rows as draws"
)

EPOCH = datetime(1970, 1, 1)
LEADS = {"left": 1, "right": -1, "tie": 0}


@cache
def seconds(time):
    if isinstance(time, date):
        return (datetime.fromisoformat(time.isoformat()) - EPOCH) // timedelta(seconds=1)
    return time


@pytest.fixture(scope="module")
def clean(data_folder):
    @cache
    def clean(name):
        with gzip.open(data_folder / f"{name}.csv.gz", "rt", encoding="utf-8", newline="") as file:
            rows = list(csv.reader(file))[1:]
        return [(u.strip(), v.strip(), int(t), int(w)) for u, v, t, w, *_ in rows]

    return clean


@pytest.fixture
def published(data_folder, listed):
    def published(name, **options):
        graph = agony_rs.read(data_folder / name, **options)
        left_out = sum(graph[key] for key in graph.attributes() if key.startswith("left_out"))
        assert graph.ecount() + left_out == graph["rows"]
        return graph, [(u, v, seconds(t), *(w or [1])) for u, v, t, *w in listed(graph)]

    return published


@pytest.mark.parametrize(
    "name",
    [
        "atp_2000_2024",
        "chimpanzee_gombe_female",
        "football_international",
        "higgs_reply",
        "hyena_talek_female",
        "nhl_2015_16",
    ],
)
def test_a_clean_set_is_read_as_it_is(published, clean, name):
    assert published(f"{name}.csv.gz")[1] == clean(name)


@pytest.mark.parametrize(
    ("file", "name", "size", "draws"),
    [
        ("CollegeMsg.txt", "collegemsg", 20_000, 0),
        ("communication.csv", "manufacturing_email", 19_999, 0),
        ("nhl_20152016_res.csv", "nhl_2015_16", 1230, 0),
        ("results.csv", "football_international", 8110, 1890),
    ],
)
def test_a_raw_file_is_the_start_of_its_clean_set(published, clean, file, name, size, draws):
    graph, edges = published(f"raw/{file}")
    assert edges == clean(name)[:size]
    assert graph["left_out_draws"] == draws


def test_signed_ratings_are_reversed_or_dropped(published, clean):
    ratings = clean("bitcoin_otc_signed")[:10_000]
    turned = [(v, u, t, -w) if w < 0 else (u, v, t, w) for u, v, t, w in ratings]
    file = "raw/soc-sign-bitcoinotc.csv"
    assert published(file, negative="reverse")[1] == turned
    assert published(file, negative="drop")[1] == [row for row in ratings if row[3] > 0]


def test_vervet_draws_and_unknown_outcomes_are_counted(published, clean):
    graph, edges = published("raw/dominance.data.csv", unknown="0")
    assert edges == clean("vervet")
    assert (graph["left_out_draws"], graph["left_out_unknown"]) == (367, 100)


def test_tennis_players_are_taken_by_name(published, clean):
    edges = published("raw/atp_matches_2023.csv")[1]
    assert len(edges) == 2986
    assert Counter(edges) <= Counter(clean("atp_2000_2024"))


def test_parakeet_dates_and_clocks_are_joined(published, clean):
    file, known = "raw/2021_interactions_bin0-12.csv", clean("monk_parakeet_2021")
    codes = set(published(file)[0].vs["name"]) - {name for row in known for name in row[:2]}
    edges = published(file, unknown=codes)[1]
    assert len(edges) > 4000
    assert edges == known[: len(edges)]


@pytest.mark.parametrize(
    ("file", "options", "rows", "vertices", "first"),
    [
        ("email-Eu-core-temporal-Dept3.txt.gz", {}, 12_216, 89, ("11", "39", 0, 1)),
        ("higgs-activity_time_head.txt", {}, 30, 37, ("223789", "213163", 1341100972, 1)),
        ("out.radoslaw_email_email", {}, 9998, 151, ("1", "2", 1262454010, 1)),
        (
            "out.soc-sign-bitcoinalpha",
            {"negative": "reverse"},
            24_186,
            3783,
            ("1", "2", 1407470400, 10),
        ),
        ("out.chess", {"negative": "reverse"}, 9999, 2399, ("1", "2", 885635999, 0)),
        ("ex-sequence.txt", {}, 250, 10, ("d", "w", 946748700, 1)),
        (
            "soc_data_2022.csv",
            {"skip_bad_rows": True},
            3914,
            372,
            ("GPB_H_CG", "GBw_H_CG", 1657352040, 1),
        ),
    ],
)
def test_a_file_without_a_clean_set_has_its_rows(published, file, options, rows, vertices, first):
    graph, edges = published(f"raw/{file}", **options)
    assert (graph["rows"], graph.vcount(), edges[0]) == (rows, vertices, first)


def goals(row):
    return int(row["FT"].split("-")[0]) - int(row["FT"].split("-")[1])


@pytest.mark.parametrize(
    ("file", "sides", "lead", "draws"),
    [
        ("eng.1.csv", ("Team 1", "Team 2"), goals, 71),
        ("crowd-comparisons.csv", ("left", "right"), lambda row: LEADS[row["winner"]], 3471),
    ],
)
def test_the_winner_is_read_from_a_result(data_folder, listed, file, sides, lead, draws):
    with (path := data_folder / "raw" / file).open(encoding="utf-8") as text:
        rows = [row for row in csv.DictReader(text) if lead(row)]
    expected = [tuple(row[side] for side in sides[:: 1 if lead(row) > 0 else -1]) for row in rows]
    graph = agony_rs.read(path)
    assert ([edge[:2] for edge in listed(graph)], graph["left_out_draws"]) == (expected, draws)


@pytest.mark.parametrize(
    ("file", "size", "cell"),
    [("bonobos.csv", 6, ("Lu", "Ho", 267)), ("caribou.csv", 20, ("a", "b", 11))],
)
def test_a_matrix_is_read_row_over_column(data_folder, listed, file, size, cell):
    graph = agony_rs.read(data_folder / "raw" / file)
    assert (graph.vcount(), cell in listed(graph)) == (size, True)


def test_field_records_with_gaps_name_the_first_line(published):
    with pytest.raises(ValueError, match=r"Line 214 has nothing in column 'Loser'.*124 of 3,914"):
        published("raw/soc_data_2022.csv")


def test_unix_times_can_be_binned_by_day(data_folder):
    graph = agony_rs.read(data_folder / "higgs_reply.csv.gz")
    assert len(set(graph.agony_fluc(bin="1D").time)) == 7
