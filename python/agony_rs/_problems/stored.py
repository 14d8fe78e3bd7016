"""Problems as the plain data that pickles hold."""

from dataclasses import asdict, fields
from typing import Any

from agony_rs._problems.change_points import Change2Ranks, Eras, Ranks2Change, Seg, SegPaper
from agony_rs._problems.order import Order
from agony_rs._problems.problem import Chances, Problem
from agony_rs._problems.ranks import Fluc, Static
from agony_rs._problems.terms import Terms

_BY_METHOD: dict[str, type[Problem]] = {
    kind.method: kind
    for kind in (Static, Fluc, Seg, SegPaper, Eras, Change2Ranks, Ranks2Change, Order)
}
_GIVEN_IN_FORMAT_1 = {"change2ranks": ("change_points",), "ranks2change": ("before", "after")}


def pack_problem(problem: Problem) -> dict[str, Any]:
    """The problem's method and options."""
    return {"method": problem.method, **asdict(problem)}


def unpack_problem(packed: dict[str, Any]) -> Any:
    """The inverse of `pack_problem`, for every format.

    Format 1 holds the options of all methods, and the per-vertex arguments as the tuple "given".
    """
    kind = _BY_METHOD[packed["method"]]
    given = zip(_GIVEN_IN_FORMAT_1.get(kind.method, ()), packed.get("given", ()), strict=False)
    options = packed | dict(given)
    options["terms"] = Terms(**packed.get("terms", {}))
    options["chances"] = Chances.checked(packed.get("chances"))
    return kind(**{f.name: options[f.name] for f in fields(kind) if f.name in options})
