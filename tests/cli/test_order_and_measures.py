"""The commands `order` and `measures`, and the flags that came with them."""

import io

import pandas as pd
import pytest

import agony_rs


def written(run, line, **options):
    status, out, err = run(line)
    assert status == 0, err
    return pd.read_csv(io.StringIO(out), **options)


def test_order_writes_the_names_from_the_top_down_or_their_matrix(run, mail):
    assert written(run, "order mail.csv").name.tolist() == list(mail.agony_order().matrix())
    matrix = written(run, "order mail.csv --pairs --matrix --effort 2 --seed 1", index_col=0)
    expected = mail.agony_order(by="pairs", effort=2, seed=1).matrix()
    assert matrix.to_dict("split") == expected.to_dict("split")


def test_a_matrix_is_for_one_group(run, league):
    status, _, err = run("order league.csv --matrix --by division")
    assert (status, "--where" in err) == (1, True)


def test_measures_has_a_row_for_each_group_and_period(run, league):
    table = written(run, "measures league.csv --by division --every 1y --draws 9")
    second = agony_rs.read(league[league.division == "B"]).agony_measures(every="1y", draws=9)
    assert len(table) == 4
    for name in ("steepness", "linearity_p", "contests"):
        assert table[table.division == "B"][name].tolist() == pytest.approx(second[name])


def test_a_file_without_times_gets_measures_scores_and_the_tests_of_order(run, tmp_path):
    (tmp_path / "wins.csv").write_text("winner,loser\na,b\nb,c\na,c\n")
    assert written(run, "measures wins.csv --draws 0").linearity.tolist() == [1]
    assert written(run, "measures wins.csv --davids-scores").score.tolist() == [3, 0, -3]
    for null in ("pair", "degree"):
        assert len(written(run, f"test wins.csv --null {null} --draws 3")) == 3
    assert "--every needs times" in run("measures wins.csv --every 1y")[2]


def test_periods_can_write_tenures(run, mail):
    tenures = mail.agony_fluc(lam=2).periods("1mo").tenures()
    table = written(run, "periods mail.csv --lam 2 --every 1mo --tenures")
    assert table.periods.tolist() == tenures.periods.tolist()
