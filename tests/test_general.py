"""The arguments and the result of `gen_agony`."""

import math
import pickle

import numpy as np
import pytest

from agony_rs import gen_agony


def test_one_number_stands_for_every_arc():
    rank, flow, objective = gen_agony([0, 1, 2], [1, 2, 0], 2, 1)
    assert (rank.tolist(), flow.tolist(), objective) == ([0, 0, 0], [2, 2, 2], 6)


def test_whole_capacities_beside_infinite_ones_give_ints():
    solution = gen_agony([0, 1], [1, 0], [math.inf, 3], [2, 0])
    assert (solution.objective, type(solution.objective)) == (6, int)
    assert solution.flow.dtype == np.int64


def test_no_arcs_is_a_problem_too():
    assert gen_agony([], [], [], [], n=2).rank.tolist() == [0, 0]
    assert gen_agony([], [], [], []).objective == 0


def test_a_huge_shift_is_not_climbed_step_by_step():
    assert gen_agony([0], [1], 1, 10**12).rank.tolist() == [0, 10**12]


def test_columns_of_a_matrix_are_read_and_the_result_pickles():
    arcs = np.array([[0, 1, 3, 2], [1, 0, 1, 0]])
    assert pickle.loads(pickle.dumps(gen_agony(*arcs.T))).rank.tolist() == [0, 2]


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"target": [1]}, "target has length 1"),
        ({"shift": [1, 1, 1]}, "shift has length 3"),
        ({"source": [0, -1]}, "arc 1 runs from -1"),
        ({"source": [0, 0.5]}, "arc 1 has source 0.5.*whole"),
        ({"source": [0, 2**40]}, "too many"),
        ({"n": 1}, "arc 0 runs from 0 to 1"),
        ({"capacity": [1, -1]}, "arc 1 has capacity -1"),
        ({"capacity": [1, math.nan]}, "arc 1 has a missing capacity"),
        ({"capacity": [math.inf, 2**53 + 1]}, "arc 1 .* too large to be exact"),
        ({"shift": [1, 1.5]}, "arc 1 has shift 1.5"),
        ({"shift": [1, math.inf]}, "arc 1 has shift inf"),
        ({"shift": [1, 10**30]}, "arc 1 .* 64 bits"),
        ({"capacity": math.inf}, "infeasible"),
    ],
)
def test_bad_arcs_are_named(change, message):
    arguments = {"source": [0, 1], "target": [1, 0], "capacity": 1, "shift": 1}
    with pytest.raises(ValueError, match=message):
        gen_agony(**arguments | change)
