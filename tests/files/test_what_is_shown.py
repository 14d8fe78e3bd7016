"""What a reading says of the columns, and what an error shows of them."""

import io
import pickle

import pytest

import agony_rs
from agony_rs._advice import Advice, message_of


def test_an_error_shows_each_column_and_the_forms_of_a_call(read):
    with pytest.raises(ValueError, match="do not say") as refused:
        read("dag,hem,weg\n2024-01-06,ann,bob\n2024-01-13,bob,cy\n2024-01-13,bob,dee\n")
    lines = [" ".join(line.split()) for line in str(refused.value).splitlines()]
    assert lines[1:5] == [
        "position header kind values",
        "0 'dag' date '2024-01-06', '2024-01-13'",
        "1 'hem' text 'ann', 'bob'",
        "2 'weg' text 'bob', 'cy', 'dee'",
    ]
    assert "two sides and scores source=A, target=B, scores=[SCORE_A, SCORE_B]" in lines
    assert message_of(refused.value).advice == []


@pytest.mark.parametrize("width", [12, 13, 40, 1500])
def test_a_wide_table_gets_a_short_message(read, width):
    header = [f"a_long_name_{at}" for at in range(width)]
    with pytest.raises(ValueError, match="do not say") as refused:
        read(",".join(header) + "\n" + ",".join(["1.5"] * width))
    assert len(str(refused.value).splitlines()) <= 25
    assert all(repr(name) in str(refused.value) for name in header[:35])


def test_every_reading_lists_the_columns_that_it_did_not_use(read):
    text = "id,winner,loser,site,note\n1,a,b,x,\n"
    assert read(text)["read_as"].endswith("not used: id, site, note")
    assert read(text, keep="id", where={"site": "x"})["read_as"].endswith("not used: note")
    assert "not used" not in read("winner,loser\na,b")["read_as"]
    assert "not used: id" in str(agony_rs.read_options(io.StringIO(text)))


def test_advice_is_a_value_that_survives_a_pickle(read):
    with pytest.raises(ValueError, match="may be day-first") as refused:
        read("date,winner,loser\n01/02/2024,a,b")
    error = pickle.loads(pickle.dumps(refused.value))
    assert str(error) == str(refused.value)
    assert [x.options for x in message_of(error).parts if isinstance(x, Advice)] == [
        {"time_format": "day-first"},
        {"time_format": "month-first"},
    ]


def test_the_unranked_are_last_as_in_a_file_of_tied_ballots(edges):
    names = "".join(f"# ALTERNATIVE NAME {at}: {name}\n" for at, name in enumerate("abcd", 1))
    short = edges(names + "5: 2\n3: 1,3\n", unranked="last", keep_draws=True)
    tied = edges(names + "5: 2,{1,3,4}\n3: 1,3,{2,4}\n", keep_draws=True)
    assert sorted(short) == sorted(tied)
