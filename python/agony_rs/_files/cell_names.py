"""Reads columns of names, and numbers the distinct ones."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Set
from typing import NamedTuple

import numpy as np

from .column import FORMULA, INVISIBLE, LIST_MARK, Ints, Mask, RawColumn

_IN_BRACKETS = r"[(\[] ?(?:#?\d\d?(?:-\d\d?){0,2}|Q|WC|LL) ?[)\]]"
"""A seed, a rank, or a record such as (3-1). More digits are a year or a version."""
_IN_FRONT = r"(?:#|No\. ?)\d\d? |\d\d?\.? (?=[A-Z])"
_SEED = re.compile(rf"^(?:{_IN_BRACKETS}|{_IN_FRONT})\s*(?=\S)|(?<=\S)\s*{_IN_BRACKETS}$")
_LEADING_ZEROS = re.compile(r"0(?<![\d.,]0)0*(?=\d)")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(ord("!"), ord("~") + 1)}
WHOLE_NUMBER = re.compile(r"\+?0*(\d+)(\.0*)?")
"""A name such as 12, 012 or 12.0. The first group has its digits."""
_ADDRESS = r"[^\s@<>,;|]+@[^\s@<>,;|]+"
_AFTER_AN_ADDRESS = re.compile(rf"(<{_ADDRESS}>|{_ADDRESS})\s*(?:[,;|]\s*|\s(?=<?{_ADDRESS}))")
_PYTHON_LIST = re.compile(r"""\[\s*(?:(?:'[^']*'|"[^"]*"|\d+)\s*,?\s*)+\]""")


def _without_seeds(names: list[str]) -> list[str]:
    may_have_seeds = re.search(r"[(\[]|[\d.] ", "\0".join(names))  # This is quicker.
    return [_SEED.sub("", name) for name in names] if may_have_seeds else names


def _in_one_case(names: list[str]) -> list[str]:
    text = "\0".join(names)
    return names if (lower := text.casefold()) == text else lower.split("\0")


def _with_narrow_digits(names: list[str]) -> list[str]:
    text = "\0".join(names)
    narrow = _LEADING_ZEROS.sub("", text if text.isascii() else text.translate(_FULL_WIDTH))
    return names if narrow == text else narrow.split("\0")


SAME_NAMES: dict[str, Callable[[list[str]], list[str]]] = {
    "seeds": _without_seeds,
    "case": _in_one_case,
    "digits": _with_narrow_digits,
}
"""For each value of `same_names`, what is left of the names without that difference."""


class Names(NamedTuple):
    names: list[str]
    ends: Ints
    """Indices into `names`, with one row for each column: the sources and the targets."""

    def among(self, wanted: Set[str]) -> Mask:
        """Which ends have one of these names."""
        if not wanted or wanted.isdisjoint(self.names):
            return np.zeros(self.ends.shape, bool)
        return np.fromiter(map(wanted.__contains__, self.names), bool, len(self.names))[self.ends]

    def called(self, names: list[str]) -> "Names":
        """The same ends under other names. Those that get one name become one vertex."""
        if names == self.names:
            return self
        merged, names = RawColumn.of(names).distinct()
        return Names(names, merged[self.ends])

    def renamed(self, new_names: Mapping[str, str], ignoring: Collection[str]) -> "Names":
        """Renames, and then joins the names that differ only in some of the ways of `SAME_NAMES`.

        Of several cases or widths, the first stays.
        """
        names = [new_names.get(name, name) for name in self.names] if new_names else self.names
        for difference in (x for x in SAME_NAMES if x in ignoring):
            alike = SAME_NAMES[difference](names)
            names = alike if difference == "seeds" else first_of_the_alike(names, alike)
        return self.called(names)

    def in_order_of_appearance(self) -> "Names":
        """Keeps the names that are in use, and numbers them edge by edge."""
        count = self.ends.shape[1]
        first = np.full((2, len(self.names)), 2 * count)
        for side, ends in enumerate(self.ends):  # Of several writes to one place, the last stays.
            first[side][ends[::-1]] = np.arange(2 * count - 2 + side, -1, -2)
        order = np.argsort(met := first.min(axis=0))
        used = order[met[order] < 2 * count]
        numbers = np.argsort(order)
        return Names(list(map(self.names.__getitem__, used.tolist())), numbers[self.ends])


def first_of_the_alike(names: list[str], keys: list[str]) -> list[str]:
    """For each name, the first one that has the same key."""
    first = dict(zip(reversed(keys), reversed(names), strict=True))
    return [first[key] for key in keys]


def tidy(name: str) -> str:
    """The name without the differences that nobody can see."""
    if not name.isascii():
        name = unicodedata.normalize("NFC", name.translate(INVISIBLE))
    return name.strip()


def tidy_all(names: list[str]) -> list[str]:
    return list(map(str.strip if "".join(names).isascii() else tidy, names))


def read_names(columns: Iterable[RawColumn], is_csv: bool) -> Names:
    texts = [column.text for column in columns]
    codes, typed = RawColumn(b"".join(texts)).distinct()
    ends, names = codes.reshape(len(texts), -1), tidy_all(typed)
    text = "\0".join(["", *names, ""])
    if is_csv and "\0'" in text:  # An apostrophe keeps a spreadsheet from running a formula.
        names = [x[1:] if x[:1] == "'" and FORMULA.match(x[1:]) else x for x in names]
    if ".0\0" in text and all(
        WHOLE_NUMBER.fullmatch(name.removeprefix("-")) for name in names if name
    ):
        pointed = np.array([name.endswith(".0") for name in names], bool)[ends].any(axis=1)
        if not pointed.all():  # One column has 1 and another 1.0, as pandas writes one with a gap.
            names = [name.removesuffix(".0") for name in names]
    return Names(typed, ends).called(names)


def items(cell: str, mark: str) -> list[str]:
    """The names in a cell. Lists of Python and lists of e-mail addresses need no mark."""
    if _PYTHON_LIST.fullmatch(cell):
        cell = LIST_MARK.join(map("".join, re.findall(r"""'([^']*)'|"([^"]*)"|(\d+)""", cell)))
    elif is_mail(cell) and (cell.count("@") > 1 or cell.endswith((",", ";"))):
        cell = _AFTER_AN_ADDRESS.sub(rf"\1{LIST_MARK}", cell)
    if LIST_MARK not in cell and mark != "lists":
        cell = cell.replace(mark, LIST_MARK)
    return list(filter(None, map(tidy, cell.split(LIST_MARK)))) or [""]


def is_mail(cell: str) -> bool:
    return len(cell) < 100_000 and bool(re.search(r"\w@\w", cell))
