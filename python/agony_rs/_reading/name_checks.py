"""Finds the cells that stand where a name should, but are something else."""

import re
from collections.abc import Sequence

import numpy as np

from agony_rs._files.column import LIST_MARK, Column, Ints, Mask, quoted
from agony_rs._files.numbers import Values

from . import headers, words
from .header_row import kind_of
from .names import Names, tidy
from .sheet import Sheet

_BESIDE_A_TOTAL = {"", "-", "\u2013", "\u2014", "*", "all", "na"}
_JOINED = r"\s*[,;|+&/]\s*| and | und | et | y "
_ADDRESS = r"[^\s@<>,;|]+@[^\s@<>,;|]+"
_AFTER_AN_ADDRESS = re.compile(rf"(<{_ADDRESS}>|{_ADDRESS})\s*(?:[,;|]\s*|\s(?=<?{_ADDRESS}))")
_PYTHON_LIST = re.compile(r"""\[\s*(?:(?:'[^']*'|"[^"]*"|\d+)\s*,?\s*)+\]""")


def check_rows(sheet: Sheet, columns: Sequence[int], given: Names, weight: Values | None) -> None:
    """Marks the rows that lack a name, repeat the header or hold totals."""
    for at, empty in zip(columns, given.among(words.NO_NAME), strict=True):
        sheet.require(at, ~empty, "a name")
    lower = Names("\0".join(given.names).lower().split("\0"), given.ends)
    if sheet.header:
        _check_repeated_header(sheet, [sheet.name(at).lower() for at in columns], lower)
    elif sheet.options.header is None:
        _check_first_row_is_data(sheet, given)
    if (total := lower.among(words.TOTALS)).any():
        sheet.fault(_totals(lower, total, weight), lambda _: "is a row of totals")
    elif weight is not None and _ends_with_a_sum(lower, weight):
        sheet.fault(np.arange(len(weight)) == len(weight) - 1, lambda _: "is a row of totals")


def _check_repeated_header(sheet: Sheet, titles: list[str], lower: Names) -> None:
    """Below a header that differs from the first, the rows may be in another order."""
    if min(map(len, titles)) < 2:  # Letters are names too.
        return
    same = lower.among({titles[0]})[0] & lower.among({titles[1]})[1]
    sheet.fault(same, lambda _: "repeats the header")
    telling = {*titles, *words.WINNER, *words.LOSER}
    any_title = lower.among(telling | {name.lower() for name in sheet.header if name})
    if (other := any_title.all(axis=0) & lower.among(telling).any(axis=0) & ~same).any():
        raise ValueError(
            f"{sheet.where(int(np.argmax(other)))} is a second header, unlike the first. Give all "
            "rows the same order of columns, and remove that header."
        )


def _check_first_row_is_data(sheet: Sheet, given: Names) -> None:
    """Among words alone, a first row shows itself to be an edge by a name that comes again."""
    first = [given.names[code] for code in given.ends[:, 0]]
    only_words = all(kind_of([cell]) in ("", "text") for cell in sheet.sample[0])
    letters = all(len(name) < 2 for name in given.names)
    if only_words and not letters and len(sheet) > 1 and given.among(set(first)).sum() == 2:
        raise ValueError(
            f"The first row, {quoted(first[0])} and {quoted(first[1])}, may be an edge or a "
            "header. If it is an edge, pass header=False. Otherwise name the columns of the one "
            "above and the one below, with source= and target=."
        )


def _totals(lower: Names, total: Mask, weight: Values | None) -> Mask:
    """Total is also a company. A row of totals has no name opposite the word, or adds up."""
    rows: Mask = total[0] | total[1]
    no_name = {*words.TOTALS, *_BESIDE_A_TOTAL}
    numbers = {name for name in lower.names if name.isdecimal()}
    opposite = lower.among(numbers)[::-1] & total
    if opposite.sum() == 1 and len(numbers) in (1, len(lower.names) - 1):
        no_name |= numbers
    sums: Mask = np.logical_or(*(lower.among(no_name)[::-1] & total))
    if weight is not None and np.count_nonzero(~rows) > 1:
        adds_up = np.isclose(weight[rows & ~sums].sum(), weight[~rows].sum())
        return rows if adds_up and not total.any(axis=1).all() else sums
    return sums


def _ends_with_a_sum(lower: Names, weight: Values) -> bool:
    """Whether the last row adds up the others, and does not look like an edge."""
    if len(weight) < 3 or not np.isclose(weight[:-1].sum(), weight[-1]):
        return False
    first, second = (lower.names[code] for code in lower.ends[:, -1])
    said = {first, second, *headers.tokens(first), *headers.tokens(second)}
    is_new = lower.among({first, second}).sum() == 2
    return bool(is_new and (first == second or said & {*words.TOTALS, *_BESIDE_A_TOTAL}))


def doubt_names(sheet: Sheet, names: list[str]) -> None:
    """Warns of names that look like a missing one or like several, or differ only in case."""
    text = "\0".join(names)
    lower = text.casefold().split("\0")
    if any(mark in text for mark in ",;|+&/ "):
        known = {name for name in names if len(name) > 1}
        split = re.compile(_JOINED).split
        several = (x for x in names if len(parts := split(x)) > 1 and known.issuperset(parts))
        if name := next(several, None):
            sheet.doubts.append(f"{quoted(name)} is read as one name, but it may be several.")
    odd = sorted(words.PLACEHOLDERS.intersection(names))
    if not words.TOTALS.isdisjoint(lower):
        odd += [name for name in names if name.casefold() in words.TOTALS]
    if odd:
        sheet.doubts.append(
            f"Read as a name: {', '.join(map(repr, odd))}. If that is nobody in particular, leave "
            f"out its rows with unknown={odd[0]!r}."
        )
    if lower != names and names and len(set(lower)) < len(set(names)):
        first = dict(zip(reversed(lower), reversed(names), strict=True))
        twins = [(first[x], name) for x, name in zip(lower, names, strict=True) if first[x] != name]
        shown = "; ".join(f"{quoted(one)} and {quoted(other)}" for one, other in twins[:3])
        more = f"; and {len(twins) - 3:,} more" if len(twins) > 3 else ""
        sheet.doubts.append(
            f"Some names differ only in case, and are read as different vertices: {shown}{more}."
        )


def split_recipients(sheet: Sheet, at: int, given: Names, directed: bool) -> tuple[Names, Ints]:
    """One pair of ends for each name in a target's cell, and the row of each pair."""
    rows = np.arange(given.ends.shape[1])
    if not re.search(f"[,;|{LIST_MARK}\\[]|@[^\0]*@", "\0".join(given.names)):
        return given, rows
    used = [np.flatnonzero(np.bincount(ends)).tolist() for ends in given.ends]
    sources, targets = ([given.names[code] for code in codes] for codes in used)
    plural = headers.is_known(sheet.name(at)) and sheet.name(at).lower().endswith("s")
    mark = _list_mark(sheet, at, sources, targets, plural)
    lists = [[name] for name in given.names]
    for code, cell in zip(used[1], targets, strict=True):
        lists[code] = _items(cell, mark)
    sizes = np.array(list(map(len, lists)))
    several = sizes[given.ends[1]] > 1
    if LIST_MARK in "".join(sources) or (several.any() and not directed):
        cell = next(x for x in [*sources, *targets] if len(_items(x, mark)) > 1)
        raise ValueError(
            f"The cell {quoted(cell.replace(LIST_MARK, ', '))} holds several names, which only a "
            "column of recipients may. Write one row for each pair."
        )
    items = [item for cell in lists for item in cell]
    codes, names = Column.of(given.names + items).distinct()
    count = sizes[given.ends[1]]
    rows = np.repeat(rows, count)
    within = np.arange(len(rows)) - (np.cumsum(count) - count)[rows]
    target = len(given.names) + (np.cumsum(sizes) - sizes)[given.ends[1][rows]] + within
    return Names(names, codes[np.stack([given.ends[0][rows], target])]), rows


def _items(cell: str, mark: str) -> list[str]:
    if _PYTHON_LIST.fullmatch(cell):
        cell = LIST_MARK.join(map("".join, re.findall(r"""'([^']*)'|"([^"]*)"|(\d+)""", cell)))
    elif cell.count("@") > 1 or cell.endswith((",", ";")):
        cell = _AFTER_AN_ADDRESS.sub(rf"\1{LIST_MARK}", cell) if _is_mail(cell) else cell
    if LIST_MARK not in cell:
        cell = cell.replace(mark, LIST_MARK)
    return list(filter(None, map(tidy, cell.split(LIST_MARK)))) or [""]


def _is_mail(cell: str) -> bool:
    return len(cell) < 100_000 and bool(re.search(r"\w@\w", cell))


def _list_mark(sheet: Sheet, at: int, sources: list[str], targets: list[str], plural: bool) -> str:
    """The character between the names of a list. A comma may also be part of a name, as in
    "Lee, Ann", so some cell must show by its parts that it is a list."""
    known, all_sources = {*sources, *targets}, "".join(sources)
    for mark in ";|,":
        if mark in all_sources:
            continue
        unsure = None
        for cell in (x for x in targets if mark in x and not _is_mail(x)):
            parts = [part.strip() for part in cell.removesuffix(mark).split(mark)]
            # Single letters are names only in a list that is spaced as people write one.
            name = r"[@\w][\w .'-]*\w|\d" + r"|\w" * (f"{mark} " in cell)
            plain = all(re.fullmatch(name, part) for part in parts)
            enough = plural or mark != "," or len(parts) > 2
            if (known.issuperset(parts) and len(cell) > 2) or (plain and enough and parts[1:]):
                return mark
            unsure = cell if plain and parts[1:] and not known.isdisjoint(parts) else unsure
        if unsure:
            sheet.doubts.append(
                f"{quoted(unsure)} in {sheet.title(at)} is read as one name. If it is several, put "
                "semicolons between them."
            )
    return LIST_MARK
