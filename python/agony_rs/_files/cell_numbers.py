"""Reads a column of numbers, with a decimal point or a decimal comma."""

import re
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from agony_rs._advice import Advice, refusal

from .column import Mask, RawColumn, Shape, TypedColumn, quoted

Values: TypeAlias = NDArray[Any]
"""Numbers as int64 or float64."""

_SPELLING = {
    mark: re.compile(
        rf" *[-+]?(?:(?:9+|9{{1,3}}(?:[{other} ']999)+)(?:{decimals})?|[{mark}]9+)(?:e[-+]?9+)? *"
    )
    for mark, other, decimals in ((".", ",", r"\.9*"), (",", ".", ",9+"))
}


class Numbers(NamedTuple):
    values: Values
    """Integers if all are whole."""
    valid: Mask


def is_number(shape: str) -> bool:
    return any(spelling.fullmatch(shape) for spelling in _SPELLING.values())


def read_numbers(column: RawColumn, decimal: str | None, separator: str | None) -> Numbers:
    if isinstance(column, TypedColumn) and column.values.dtype.kind != "M":
        return _from_typed(column)
    mark = decimal or _decimal_mark(column, separator)
    parts = [(shape.rows, _values(shape, mark)) for shape in column.shapes if _fits(shape, mark)]
    values = np.zeros(len(column), np.result_type(np.int64, *{part.dtype for _, part in parts}))
    valid = np.zeros(len(values), bool)
    for rows, part in parts:
        values[rows], valid[rows] = part, np.isfinite(part)
    values[~valid] = 0
    return Numbers(whole_if_possible(values), valid)


def whole_if_possible(values: Values) -> Values:
    if (
        values.dtype.kind == "f"
        and (abs(values) <= 2**53).all()
        and (np.rint(values) == values).all()
    ):
        return values.astype(np.int64)
    return values


def middle(values: Values) -> float:
    """The lower median. `numpy.median` would import `numpy.ma`, which a short run notices."""
    return float(np.partition(values, half := (len(values) - 1) // 2)[half])


def _from_typed(column: TypedColumn) -> Numbers:
    valid = column.present & np.isfinite(column.values)
    values = np.where(valid, column.values, 0)
    if values.dtype.kind == "f" and values.itemsize < 8:  # A float32 0.1 is meant as 0.1.
        distinct, codes = np.unique(values, return_inverse=True)
        values = distinct.astype(str).astype(np.float64)[codes]
    whole = values.dtype.kind != "f" and int(values.max(initial=0)) < 2**63
    return Numbers(whole_if_possible(values.astype(np.int64 if whole else np.float64)), valid)


def _fits(shape: Shape, mark: str) -> bool:
    """Whether the cells are numbers under a decimal mark. 0,125 shows a comma to be one."""
    if not _SPELLING[mark].fullmatch(shape.text):
        return False
    has_thousands = ("," if mark == "." else ".") in shape.text
    return not (has_thousands and (shape.chars[:, shape.text.index("9")] == ord("0")).any())


def _decimal_mark(column: RawColumn, separator: str | None) -> str:
    """The mark that the whole column speaks for."""
    votes, doubtful = 0, []
    for shape in column.shapes:
        point, comma = _fits(shape, "."), _fits(shape, ",")
        votes += len(shape.rows) * (point - comma)
        if point and comma and ("," in shape.text or ("." in shape.text and separator == ";")):
            doubtful.append(shape.rows[0])
    if doubtful and not votes:
        raise refusal(
            f"The number {quoted(column[doubtful[0]])} can be read in two ways.",
            Advice("If a point comes before the decimals", decimal="."),
            Advice("If a comma comes before the decimals", decimal=","),
        )
    return "," if votes < 0 else "."


def _values(shape: Shape, mark: str) -> Values:
    digits = [place for place, char in enumerate(shape.text) if char == "9"]
    if mark not in shape.text and "e" not in shape.text and len(digits) <= 19:
        whole = shape.number(digits)
        if (whole >= 0).all():  # Nineteen digits that overflow come out negative.
            return -whole if "-" in shape.text else whole
    if mark in shape.text and "e" not in shape.text and len(digits) <= 15:
        # Both numbers are exact as floats, so their quotient is rounded as `float` would.
        scale = 10.0 ** shape.text.partition(mark)[2].count("9")
        return shape.number(digits) / (-scale if "-" in shape.text else scale)
    kept = [place for place, char in enumerate(shape.text) if char in "9e+-" + mark]
    chars = np.ascontiguousarray(shape.chars[:, kept])
    chars[chars == ord(",")] = ord(".")
    with np.errstate(over="ignore"):
        return chars.view(f"S{len(kept)}").ravel().astype(np.float64)
