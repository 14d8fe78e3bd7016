"""A table of the user's that names vertices and times of the ranked file."""

import csv
import io
import re
import warnings
from dataclasses import replace
from difflib import get_close_matches
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._advice import Advice, Keywords, Message, keyword, message_of, refusal
from agony_rs._contests.adapters import EdgeList
from agony_rs._contests.column_times import as_times, read_row_times
from agony_rs._contests.times import Times
from agony_rs._contests.vertices import digits_of
from agony_rs._contests.zones import offsets_at
from agony_rs._files.column import Ints, Mask, TypedColumn, quoted
from agony_rs._files.encoding import as_utf8
from agony_rs._files.loading import load
from agony_rs._files.raw_table import RawTable, kind_of
from agony_rs._reading.guess_time import time_by_header, time_by_values, time_formats
from agony_rs._reading.opening import as_sheet, open_all, open_sheet
from agony_rs._reading.read_options import Key, Options, keys
from agony_rs._reading.sheet import Guess, Sheet
from agony_rs._record.table_columns import Column, Columns, SomeTimes, unused
from agony_rs._writing.table_files import save_parquet_beside, save_table

_EMPTY = {"", "na", "nan", "nat", "n/a", "none", "null", "tbd", "tba", "tbc", "-", "?"}
"""What stands in the place of a time that is not known."""
_OWN_OPTIONS = {"time": "times", "time_format": "times_format"}
_MOST_NAMED = 5
_MOST_COMPARED = 20_000
"""The search for a like name takes about a tenth of a second among 20,000 vertices."""


class OwnTable:
    """Its cells stay as they are. Its names are read as those of the ranked file were."""

    def __init__(self, file: Any, groups: dict[str, EdgeList], by: str | None) -> None:
        """`groups` has the ranked edges for each value of the column `by`, or all under any key."""
        self.by = by
        self.edges = next(iter(groups.values()))
        """Those of the first group. All groups have the same columns and kind of time."""
        self.ranked: dict[str, Any] = self.edges.options
        """The options with which the ranked file was read."""
        self._vertices = {self._spelling(name) for x in groups.values() for name in x.names}
        self._data, suffix = load(file)
        self.sheet = self._open(self._data, suffix)
        self.header, self.cells = _own_cells(self.sheet, self._data)
        self.group = (
            np.zeros(len(self.sheet), np.intp) if by is None else self._group(by, list(groups))
        )
        """The place in `groups` of each row's group, or -1."""

    def save(self, suffix: str, added: Columns, path: Path) -> None:
        """Writes the table with these columns after its own."""
        if suffix == ".parquet" and self._data.startswith(b"PAR1"):  # So that every type is kept.
            save_parquet_beside(self._data, added, path)
        else:
            save_table(suffix, self.cells | added, path, self.header)

    def _open(self, data: bytes, suffix: str) -> Sheet:
        of_names: dict[str, Any] = {
            x: self.ranked.get(x) for x in ("rename", "same_names", "decimal")
        }
        options = Options(layout="edges", header=True, time=None, **of_names)
        stream = io.BytesIO(data)
        stream.name = f"table{suffix}"
        contents = open_all(stream, options)
        if not isinstance(contents[0][1], RawTable):
            raise ValueError("The file holds a graph, not a table.")
        sheet = as_sheet(contents, options)
        if not sheet.table.header and self._looks_like_a_row(sheet.header):
            sheet = as_sheet(contents, replace(options, header=False))
        if not len(sheet):
            raise ValueError("The table has no rows.")
        if sheet.rows.filled is not None and (longer := sheet.rows.filled > sheet.width).any():
            raise ValueError(
                f"{sheet.row_title(int(longer.argmax()))} has more cells than the header."
            )
        return sheet

    def _looks_like_a_row(self, cells: list[str]) -> bool:
        """Whether these hold a name and, unless it is the only cell, another name or a time."""
        is_name = [self._spelling(cell) in self._vertices for cell in cells]
        is_time = [kind_of([cell]) in ("date", "number") for cell in cells]
        names_and_times = sum(name or time for name, time in zip(is_name, is_time, strict=True))
        return any(is_name) and names_and_times >= min(len(cells), 2)

    def _group(self, by: str, groups: list[str]) -> Ints:
        try:
            codes, cells = self.sheet.coded_cells(self.sheet.position(by))
        except ValueError as cause:
            raise refusal(
                "With ", keyword("by"), ", each row must name its group. ", message_of(cause)
            ) from None
        exact = {group: at for at, group in enumerate(groups)}
        alike = {_as_number(group): at for group, at in exact.items()}
        found = np.array([exact.get(x, alike.get(_as_number(x), -1)) for x in cells])[codes]
        if (found < 0).all():
            raise ValueError(f"No row has a {by!r} that was ranked, such as {next(iter(exact))!r}.")
        return np.asarray(found)

    # Names

    def _spelling(self, name: str) -> str:
        """The same for all that mean one vertex: 12, 12.0 and 012."""
        return _as_number(name.casefold() if "case" in self.ranked.get("same_names", ()) else name)

    def names(self, at: int, rows: Ints, edges: EdgeList) -> tuple[NDArray[np.object_], Mask]:
        """The names in these rows as the edges spell them, and whether those have them."""
        cells, [codes] = self.sheet.vertices(at)
        own = set(edges.names)
        alike: dict[str, str | None] = {}
        for name in own:  # A spelling that fits two vertices finds neither.
            key = self._spelling(name)
            alike[key] = None if key in alike else name
        names = [x if x in own else alike.get(self._spelling(x)) or x for x in cells]
        is_known = np.array([name in own for name in names])
        return np.array(names, dtype=object)[codes[rows]], is_known[codes[rows]]

    def columns_of_names(self) -> list[int]:
        """The columns that name vertices, in at least half as many rows as the best column does."""
        sheet, by = self.sheet, self.by
        counts = {}
        for at in set(range(sheet.width)) - {None if by is None else sheet.position(by)}:
            cells, [codes] = sheet.head.vertices(at)
            counts[at] = np.array([self._spelling(x) in self._vertices for x in cells])[codes].sum()
        most = max(counts.values(), default=0)
        return sorted(at for at, count in counts.items() if count and 2 * count >= most)

    def has_names(self, columns: list[int]) -> bool:
        """Whether any cell of these columns names a vertex."""
        cells = self.sheet.vertices(*columns).names
        return not self._vertices.isdisjoint(map(self._spelling, cells))

    def no_names(self, option: str) -> ValueError:
        """The error that asks for the columns of names, to be given as this option."""
        some = ", ".join(map(quoted, self.edges.names[:3]))
        return refusal(
            f"Say which columns name the vertices, such as {some}, with ",
            keyword(option),
            f". {self.sheet.listing()}",
        )

    def shared(self, *options: str) -> list[int]:
        """The columns that have the headers of those in the ranked file, if all are here."""
        wanted = [key for name in options for key in keys(self.ranked.get(name))]
        are_positions = not self.sheet.header and not self.ranked.get("header")
        if not all(isinstance(key, int) == are_positions for key in wanted):
            return []
        try:
            return list(map(self.sheet.position, wanted))
        except ValueError:
            return []

    # Times

    def times(
        self, options: dict[str, Any], names: list[int]
    ) -> tuple[list[int], SomeTimes | None]:
        """The columns of the time and its value in each row, unless there is no use for one."""
        if not self.edges.has("time"):
            return [], None
        try:
            if columns := self._time_columns(options, names):
                return columns, self._read_times(columns, options.get("times_format"))
        except ValueError as error:
            raise _with_own_options(error) from None
        return [], None

    def _time_columns(self, options: dict[str, Any], names: list[int]) -> list[int]:
        sheet = self.sheet
        if "times" in options:
            return list(map(sheet.position, options["times"] or []))
        free = [at for at in range(sheet.width) if at not in names]
        if (shared := self.shared("time")) and set(shared) <= set(free):
            return shared
        if sheet.header:
            return time_by_header(Guess(sheet), free, [])
        return time_by_values(sheet, free)

    def _read_times(self, columns: list[int], time_format: str | None) -> SomeTimes:
        """A few dates seldom show whether the day comes first, so the ranked file's order is tried
        first. A date without its clock is the start of that day."""
        theirs = str(self.ranked.get("time_format"))
        order = theirs.split()[0]
        like_theirs = order if order.endswith("-first") else ""
        if columns == self.shared("time"):
            like_theirs = theirs
        if like_theirs and not time_format:
            try:
                return self._times_in_format(columns, like_theirs)
            except ValueError:
                pass
        return self._times_in_format(columns, time_format)

    def _times_in_format(self, columns: list[int], time_format: str | None) -> SomeTimes:
        time: list[Key] = list(columns)
        sheet = self.sheet.with_options(time=time, time_format=time_format)
        empty = [sheet.each(at, lambda cell: cell.lower() in _EMPTY) for at in columns]
        if empty[0].all():
            return SomeTimes(Times(np.zeros(len(sheet), np.int64), "number"), ~empty[0])
        sheet = sheet.with_options(time_format=time_formats(sheet))
        formats = str(sheet.options.time_format).split()
        moments, valid, *_ = read_row_times(sheet, sheet.named("time"), sheet.options.time_format)
        known = np.ones(len(sheet), bool)
        for at, form, is_valid, is_empty in zip(columns, formats, valid, empty, strict=True):
            if (bad := ~is_valid & ~is_empty).any():
                row = int(bad.argmax())
                raise ValueError(
                    f"{sheet.row_title(row)} has {quoted(sheet.cell(at, row))} in "
                    f"{sheet.title(at)}, which is not a time like the others. Mend it, or leave "
                    "the cell empty."
                )
            known &= is_valid | (form.endswith("of-day") and at != columns[0])
        times = as_times(moments, np.where(known, np.arange(len(sheet)), known.argmax()))
        self._check_kind(times, columns)
        return SomeTimes(self._on_the_ranked_clock(times, columns[0]), known)

    def _on_the_ranked_clock(self, times: Times, at: int) -> Times:
        """A record of days has no zone, so beside it a time is what its own clock shows."""
        ranked: Any = self.edges.column("time")
        if (ranked.zone is None) == (times.zone is None) or times.whole_days:
            return times
        if ranked.whole_days and times.zone is not None:
            offsets = offsets_at(times.zone, times.values.astype("datetime64[s]").view(np.int64))
            return Times(times.values + offsets.astype("timedelta64[s]"), "numpy")
        raise ValueError(
            f"The times in {self.sheet.title(at)} have {'a' if times.zone else 'no'} zone, unlike "
            "the ranked ones. Write both alike, or give dates alone."
        )

    def _check_kind(self, times: Times, columns: list[int]) -> None:
        ranked: Any = self.edges.column("time")
        if (ranked.kind == "number") != (times.kind == "number"):
            own, theirs = (
                "plain numbers" if x.kind == "number" else "dates" for x in (times, ranked)
            )
            raise refusal(
                f"The {self.sheet.title(columns[0])} has {own}, but the ranked times are {theirs}. "
                "Name another with ",
                keyword("times"),
                ", or its format with ",
                keyword("times_format"),
                ". For the end of the record, pass ",
                Keywords(times=None),
                ".",
            )
        parts = keys(self.ranked.get("time"))
        lacks_parts = times.kind == "number" and len(parts) > len(columns)
        if lacks_parts and times.values.max() < (first := ranked.values.min()):
            raise ValueError(
                f"The ranked times are made of {' and '.join(map(repr, parts))}, as in {first}, "
                f"but this table has only {self.sheet.title(columns[0])}. Add the other parts."
            )


def _with_own_options(error: ValueError) -> ValueError:
    """The reader's advice on times, with the options that are about this table."""
    if not isinstance(message := message_of(error), Message):
        return error
    for part in message.parts:
        if isinstance(part, Advice | Keywords):
            part.options = {_OWN_OPTIONS.get(name, name): x for name, x in part.options.items()}
    return refusal(message)


def _as_number(name: str) -> str:
    return digits_of(name) or name


def rows_of_group(file: str, by: str, group: str) -> str | io.StringIO:
    """A table's rows of one group, without that column. One that lacks the column is for all."""
    sheet = open_sheet(file)
    if by not in sheet.header:
        return file
    at, text = sheet.position(by), io.StringIO()
    rows = sheet.each(at, lambda cell: _as_number(cell) == _as_number(group))
    if not rows.any():
        raise ValueError(f"{file} has no row of this group.")
    others = [other for other in range(sheet.width) if other != at]
    columns = ([sheet.name(other), *sheet.column(other).take(rows).cells()] for other in others)
    csv.writer(text).writerows(zip(*columns, strict=True))
    return io.StringIO(text.getvalue())


def warn_of_strangers(names: NDArray[np.object_], edges: EdgeList, fate: str) -> None:
    """Warns of names that the ranked file lacks. `fate` ends the sentence: "have no rank"."""
    if not (strangers := list(dict.fromkeys(names.tolist()))):
        return
    shown = [quoted(x) + _hint(x, edges.names) for x in strangers[:_MOST_NAMED]]
    more = f" and {len(strangers) - len(shown):,} more" if len(strangers) > len(shown) else ""
    warnings.warn(f"Names that were not ranked {fate}: {', '.join(shown)}{more}.", stacklevel=1)


def _hint(name: str, vertices: list[str]) -> str:
    if name.isdecimal() or len(vertices) > _MOST_COMPARED:
        return ""
    by_lower = {vertex.lower(): vertex for vertex in vertices}
    like = get_close_matches(name.lower(), by_lower, 1, cutoff=0.8)
    like = like or [vertex for vertex in by_lower if name.lower() in vertex.split()]
    return f" (a spelling of {quoted(by_lower[like[0]])}?)" if like else ""


def _own_cells(sheet: Sheet, data: bytes) -> tuple[list[str], Columns]:
    """The header, and the columns under names that differ. `data` is the file.

    Cells are text, except for the numbers and times of a format that has types.
    """
    header = sheet.header or [f"column_{at}" for at in range(sheet.width)]
    columns = [_column(sheet, at) for at in range(sheet.width)]
    if lines := _untrimmed_lines(sheet, data):
        rows = [lines.get(line, []) for line in sheet.rows.number.tolist()]
        for at, column in enumerate(columns):
            assert isinstance(column, np.ndarray)
            cells = np.array([row[at] if at < len(row) else "" for row in rows], dtype=object)
            columns[at] = np.where(list(map(str.strip, cells)) == column, cells, column)
        header = next((x for x in lines.values() if list(map(str.strip, x)) == header), header)
    named: Columns = {}
    for name, column in zip(header, columns, strict=True):
        named[unused(name, named)] = column
    return header, named


def _column(sheet: Sheet, at: int) -> Column:
    column = sheet.column(at)
    if not isinstance(column, TypedColumn):
        return np.array(column.cells(), dtype=object)
    if column.values.dtype.kind != "M":
        return np.ma.masked_array(column.values, ~column.present)
    values = np.where(column.present, column.values, np.zeros(1, column.values.dtype))
    return SomeTimes(Times(values, "numpy", column.zone), column.present)


def _untrimmed_lines(sheet: Sheet, data: bytes) -> dict[int, list[str]]:
    """The cells of each line, if the reader has taken spaces off the ends of any."""
    if (separator := sheet.table.separator) in (None, " "):
        return {}
    text, border = as_utf8(data, None)[0].decode(errors="ignore"), re.escape(f'{separator}"\n')
    if not re.search(f"[{border}] | [{border}]", f"\n{text}\n"):
        return {}
    reader = csv.reader(io.StringIO(text, newline=""), delimiter=str(separator))
    lines, start = {}, 1
    try:
        for row in reader:
            lines[start], start = row, reader.line_num + 1
    except csv.Error:  # A cell is longer than this module allows.
        return {}
    return lines
