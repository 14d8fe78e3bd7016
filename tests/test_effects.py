"""Margins and effects: what they make of a contest, and what `agony_auto` fits."""

import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, special

import agony_rs


def games(seed=0, count=1500, teams=12, home=0.5, spread=0.7):
    """A league whose margins are logistic around the difference in strength, in sevens."""
    random = np.random.default_rng(seed)
    strength, first = random.normal(0, spread, teams), random.integers(teams, size=count)
    second = (first + random.integers(1, teams, count)) % teams
    lead = 7 * (strength[first] - strength[second] + home + random.logistic(size=count))
    lead, base = np.sign(lead) * np.ceil(abs(lead)), random.integers(20, size=count)
    return pd.DataFrame(
        {
            "date": pd.Timestamp("2020-01-01") + pd.to_timedelta(np.arange(count) // 3, "D"),
            "home_team": [f"t{team}" for team in first],
            "away_team": [f"t{team}" for team in second],
            "home_score": (base + lead.clip(0)).astype(int),
            "away_score": (base + (-lead).clip(0)).astype(int),
        }
    )


def by_hand(rows, won, lost):
    """Each game as two edges with these weights."""
    there = rows.assign(source=rows.home_team, target=rows.away_team, weight=won)
    back = rows.assign(source=rows.away_team, target=rows.home_team, weight=lost)
    return pd.concat([there, back])[["source", "target", "weight", "date"]]


@pytest.mark.parametrize("margins", [None, "weight", "ignore", "points", 7])
def test_each_way_to_count_margins_is_the_problem_with_those_weights(margins):
    rows = games(count=200)
    rows.loc[:9, "home_score"] = rows.away_score[:10] + 0
    rows.loc[0, ["home_score", "away_score"]] = 0
    lead, goalless = rows.home_score - rows.away_score, 0.5 * (rows.index == 0)
    won, lost = {
        "ignore": ((np.sign(lead) + 1) / 2, (1 - np.sign(lead)) / 2),
        "points": (rows.home_score + goalless, rows.away_score + goalless),
        7: (special.expit(lead / 7).round(2), special.expit(-lead / 7).round(2)),
    }.get(margins, (lead.clip(0) + (lead == 0) / 2, (-lead).clip(0) + (lead == 0) / 2))
    options = {"penalty": "logistic", "prior": 0.5, "resolution": 16}
    h = agony_rs.read(rows, keep_draws=True).agony_fluc(2, margins=margins, **options)
    expected = agony_rs.agony_fluc(by_hand(rows, won, lost), 2, time="date", **options)
    assert h.objective == pytest.approx(expected.objective)
    assert all(list(h[name].values()) == list(expected[name].values()) for name in h.names)
    assert h.edge_agony.sum() == pytest.approx(h.agony)
    assert h.verify()
    assert pickle.loads(pickle.dumps(h)).verify()
    if margins not in (None, "weight"):
        assert h.standings().won.sum() == 200


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"margins": "goals"}, ValueError, "margins must be"),
        ({"margins": 0}, ValueError, "margins must be"),
        ({"margins": True}, TypeError, "margins must be"),
        ({"effects": 0.4}, TypeError, "effects must be a dict"),
        ({"effects": {"home": math.nan}}, ValueError, "effect of 'home'"),
        ({"effects": {"rest": 1}}, ValueError, "no such covariate. Those that they have: 'home'"),
        ({"effects": {"home": 1e300}}, ValueError, "shifts edge 0"),
    ],
)
def test_bad_margins_and_effects_are_named(options, error, message):
    with pytest.raises(error, match=message):
        agony_rs.read(games(count=20)).agony_fluc(**options)


def test_margins_without_scores_say_what_to_read(swap):
    with pytest.raises(ValueError, match=r"needs both scores.*scores="):
        swap.agony(margins="points")


def test_a_win_at_home_says_less():
    rows = games(count=2).assign(home_team=["a", "b"], away_team=["b", "c"], home_score=[1, 0])
    g = agony_rs.read(rows.assign(away_score=[0, 1]))
    h = g.agony(effects={"home": 1})
    assert (h["a"], h["b"], h["c"], h.agony) == (0, 2, 0, 0)
    assert g.agony(effects={"home": 0.4}).rank.tolist() == g.agony().rank.tolist()


def logistic_regression(g, covariates, prior):
    """The effects, and their errors from the curvature."""
    ends, size = np.array(g.get_edgelist()), g.vcount()
    design = np.eye(size)[ends[:, 0]] - np.eye(size)[ends[:, 1]]
    design = np.column_stack([design, *(g.es[name] for name in covariates)])
    pull = np.append(np.full(size, prior), np.zeros(len(covariates)))

    def loss(x):
        upset = special.expit(-design @ x)
        return np.logaddexp(0, -design @ x).sum() + pull @ x**2 / 2, pull * x - upset @ design

    best = optimize.minimize(loss, np.zeros(len(pull)), jac=True, method="L-BFGS-B").x
    chance = special.expit(design @ best)
    curvature = (design.T * chance * (1 - chance)) @ design + np.diag(pull)
    return best[size:], np.sqrt(np.diag(np.linalg.inv(curvature)))[size:]


def test_a_bias_for_the_longer_answer_is_told_from_strength():
    random = np.random.default_rng(0)
    strength = random.normal(0, 0.7, 15)
    a = random.integers(15, size=6000)
    b = (a + random.integers(1, 15, 6000)) % 15
    wordiness = 300 * strength + random.normal(0, 100, 15)  # Better models also write more.
    longer = wordiness[a] - wordiness[b] + random.normal(0, 200, 6000)
    wins = strength[a] - strength[b] + 0.002 * longer + 0.3 > random.logistic(size=6000)
    rows = {"model_a": a, "model_b": b, "winner": np.where(wins, "model_a", "model_b")}
    rows |= {"longer": longer, "noise": random.normal(size=6000)}
    g = agony_rs.read(pd.DataFrame(rows), covariates=["longer", "noise"])
    h = g.agony_auto(penalty="logistic")

    assert list(h.settings["effects"]) == ["home", "longer", "noise"]  # A named one always stays.
    expected, errors = logistic_regression(g, ["home", "longer", "noise"], 0.01)
    found, found_errors = np.transpose(list(h.effects.values()))
    assert (abs(found - expected) < 0.2 * errors).all()
    assert found_errors == pytest.approx(errors, rel=0.1)
    assert (abs(found - [0.3, 0.002, 0]) < 3 * errors).all()


@pytest.mark.parametrize("penalty", ["agony", "logistic"])
def test_the_home_side_is_favoured_only_where_it_wins_more(penalty):
    g = agony_rs.read(games(count=3000))
    h, (home, away) = g.agony_auto(penalty=penalty), games(count=3000).to_numpy().T[1:3]
    share = np.mean(np.equal(g.es["home"], 1))
    assert h.probability(home, away, home=1).mean() == pytest.approx(share, abs=0.02)
    fair = (
        agony_rs.read(games(seed, 400, home=0)).agony_auto(penalty=penalty) for seed in range(8)
    )
    assert sum("effects" in h.settings for h in fair) <= 1
    assert "effects" not in g.agony_auto(penalty=penalty, effects=None).settings


def test_a_file_that_lists_the_winner_first_has_no_home_side():
    rows = games()
    lost = (rows.home_score < rows.away_score) & (rows.index >= 100)  # All but a few are turned.
    rows.loc[lost, rows.columns[1:]] = rows.loc[lost].iloc[:, [2, 1, 4, 3]].to_numpy()
    h = agony_rs.read(rows).agony_auto(penalty="logistic")
    assert "effects" not in h.settings
    assert "names the winner in 9" in str(h)


def test_the_way_to_count_margins_holds_from_week_to_week():
    rows = games(count=900)
    fits = (agony_rs.read(rows[:end]).agony_auto(penalty="logistic") for end in range(750, 900, 21))
    scales = [h.settings["margins"] for h in fits]
    assert max(scales) < 1.05 * min(scales)


@pytest.mark.parametrize("timed", [True, False])
@pytest.mark.parametrize("penalty", ["agony", "logistic"])
def test_settings_are_plain_and_work_again_in_every_call(penalty, timed):
    rows = games(count=700).drop(columns=[] if timed else ["date"])
    g, longer = (agony_rs.read(part, keep_draws=True) for part in (rows[:600], rows))
    h = g.agony_auto(penalty=penalty)
    settings = json.loads(json.dumps(h.settings))
    call = agony_rs.agony_fluc if timed else agony_rs.agony
    again = call(g, **settings)
    assert list(again) == list(h)
    asked = h.names[1:], h.names[:-1]
    assert again.probability(*asked, home=1).tolist() == h.probability(*asked, home=1).tolist()
    assert call(longer, **settings).verify()
    assert longer.agony_test(draws=9, **settings).pvalue == 0.1
    assert len(longer.agony_bootstrap(draws=2, **settings)) == 12


def test_home_advantage_alone_is_no_hierarchy():
    graphs = (agony_rs.read(games(seed, 100, 6, home=1, spread=0)) for seed in range(40))
    options = {"penalty": "logistic", "prior": 0.5, "margins": "ignore", "effects": {"home": 1}}
    pvalues = [g.agony_test(math.inf, draws=4, **options).pvalue for g in graphs]
    assert np.mean(pvalues) == pytest.approx(0.6, abs=0.13)


def test_static_ranks_warn_of_a_lam_decay(swap):
    with pytest.warns(UserWarning, match="lam_decay=0.5 has no effect"):
        assert swap.agony(lam_decay=0.5) == swap.agony()


def test_the_path_takes_margins_and_effects():
    g, options = agony_rs.read(games(count=60)), {"margins": "ignore", "effects": {"home": 1}}
    path = g.agony_path(**options)
    for lam in (0, 0.4, 3):
        assert path.objective(lam) == pytest.approx(g.agony_fluc(lam, **options).objective)
        assert path.at(lam).objective == pytest.approx(path.objective(lam))


@pytest.mark.parametrize(
    ("call", "arguments"),
    [
        (agony_rs.agony_seg, ()),
        (agony_rs.agony_eras, (2,)),
        (agony_rs.change2ranks, ({},)),
        (agony_rs.ranks2change, ({}, {})),
    ],
)
def test_calls_that_cannot_take_effects_say_so(call, arguments):
    with pytest.raises(ValueError, match=f"{call.__name__} cannot take effects="):
        call(agony_rs.read(games(count=20)), *arguments, effects={"home": 1})
