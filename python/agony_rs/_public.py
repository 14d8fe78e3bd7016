"""Every public name. The package takes them from here when one is first used."""

import agony_rs.datasets as datasets
from agony_rs._methods.auto import agony_auto, agony_ratings
from agony_rs._methods.backtesting import agony_backtest
from agony_rs._methods.dominance import agony_measures, agony_order
from agony_rs._methods.fluc import agony, agony_fluc, agony_path
from agony_rs._methods.gen_agony import GeneralSolution, gen_agony
from agony_rs._methods.read import read, read_options
from agony_rs._methods.seg import agony_eras, agony_seg, change2ranks, ranks2change
from agony_rs._methods.uncertainty import agony_bootstrap, agony_test
from agony_rs._results.backtest import Backtest
from agony_rs._results.bootstrap import Bootstrap
from agony_rs._results.cross_validation import CrossValidation
from agony_rs._results.hierarchy import Hierarchy
from agony_rs._results.measures import DavidsScores, Measures
from agony_rs._results.moves import Moves
from agony_rs._results.path import LambdaPath
from agony_rs._results.periods import Periods, Tenures
from agony_rs._results.permutation import PermutationTest
from agony_rs._results.standings import Standings
from agony_rs._results.storage import _restore as _restore
from agony_rs._results.temporal import TemporalHierarchy
from agony_rs._results.track import Track

__all__ = [
    "Backtest",
    "Bootstrap",
    "CrossValidation",
    "DavidsScores",
    "GeneralSolution",
    "Hierarchy",
    "LambdaPath",
    "Measures",
    "Moves",
    "Periods",
    "PermutationTest",
    "Standings",
    "TemporalHierarchy",
    "Tenures",
    "Track",
    "agony",
    "agony_auto",
    "agony_backtest",
    "agony_bootstrap",
    "agony_eras",
    "agony_fluc",
    "agony_measures",
    "agony_order",
    "agony_path",
    "agony_ratings",
    "agony_seg",
    "agony_test",
    "change2ranks",
    "datasets",
    "gen_agony",
    "ranks2change",
    "read",
    "read_options",
]
