"""What a column holds, judged by the shapes of some of its cells."""

import re
import time
from collections import Counter
from typing import Literal, TypeAlias

from .column import shape_of
from .dates import MONTH_NAME, MONTHS, is_clock, is_date
from .numbers import is_number

Kind: TypeAlias = Literal["", "number", "date", "clock", "text"]

_MISSING = {"", "na", "n/a", "#n/a", "nan", "null", "none", "-"}
_SEASON = re.compile(r"(\d\d|\d{4}) ?[-/\u2013] ?(?:\d\d)?(\d\d)")


def kind_of(cells: list[str]) -> Kind:
    """What most of these cells are; nothing if all are missing. A season is a number."""
    if are_seasons(cells) and len(cells[0]) > 5:
        could_be_months = all(len(cell) == 7 and "01" <= cell[5:] <= "12" for cell in cells)
        if not could_be_months:
            return "number"
    kinds: Counter[Kind] = Counter()
    for shape, count in Counter(map(shape_of, cells[:: len(cells) // 50 + 1])).items():
        if is_number(shape):
            kinds["number"] += count
        elif shape not in _MISSING:
            kinds["clock" if is_clock(shape) else "date" if is_date(shape) else "text"] += count
    return kinds.most_common(1)[0][0] if kinds else ""


def are_seasons(cells: list[str]) -> bool:
    """Whether all cells are like 2019-20."""
    return bool(cells) and all(_SEASON.fullmatch(x) and ordinal(x) is not None for x in cells)


def ordinal(cell: str) -> int | None:
    """The number of a part of a date: of `7`, `Week 7` or `July`, or a season's first year."""
    if season := _SEASON.fullmatch(cell):
        year = int(season[1])
        if (year + 1) % 100 != int(season[2]):
            return None
        this_year = time.gmtime().tm_year
        return year if len(season[1]) == 4 else this_year - (this_year - year) % 100
    if number := re.fullmatch(r"[^\W\d]*[ .]*([0-9]{1,9})(?:\.0*)?(?: ?[^\W\d]+)?", cell):
        return int(number[1])
    month = re.fullmatch(MONTH_NAME, cell.lower())
    return MONTHS.index(month["name"]) + 1 if month else None
