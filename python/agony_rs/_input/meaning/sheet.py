"""The named columns of a file or data frame."""

import io
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs._files.column import Column
from agony_rs._files.contents import ZIP, load
from agony_rs._files.formats.delimited import open_delimited
from agony_rs._files.formats.parquet import PARQUET, open_parquet
from agony_rs._files.formats.workbook import XLS, open_workbook
from agony_rs._files.labels import tidy
from agony_rs._files.layout import kind_of, with_header
from agony_rs._files.numbers import Numbers, read_numbers
from agony_rs._files.options import Options
from agony_rs._files.table import Table
from agony_rs._files.times import as_attribute, read_times
from agony_rs._input import decode
from agony_rs._input.adapters.frames import as_frame
from agony_rs._input.times import Times


class Sheet:
    """Columns by position, each readable as names, numbers or times."""

    def __init__(self, table: Table) -> None:
        self.table, self.header = table, table.header or []
        self.rows = table.fetch(list(range(table.width)))

    def __len__(self) -> int:
        return len(self.rows.number)

    def where(self, row: int) -> str:
        return f"{self.table.unit.capitalize()} {self.rows.number[row]}"

    def kind(self, at: int) -> str:
        return kind_of(self.table.cells(at))

    def cell(self, at: int, row: int) -> str:
        return self.rows.columns[at][row]

    def names(self, at: int) -> tuple[NDArray[np.int64], list[str]]:
        codes, cells = self.rows.columns[at].distinct()
        return codes, list(map(tidy, cells))

    def numbers(self, at: int) -> Numbers:
        return self._numbers(self.rows.columns[at])

    def _numbers(self, column: Column) -> Numbers:
        return read_numbers(column, None, self.table.separator)

    def times(self, at: int) -> tuple[Times, NDArray[np.bool_]]:
        times, [valid], _ = read_times([self.rows.columns[at]], None, False, self._numbers)
        return decode.read_times(as_attribute(times, valid), self.where), valid


def open_sheet(given: Any) -> Sheet:
    """The columns of a path, an open file or a data frame. A file must have a header."""
    blank: Any = dict.fromkeys(Options.__dataclass_fields__)
    options = Options(**blank | {"header": True})
    if (frame := as_frame(given)) is not None:
        given = io.StringIO(frame.write_csv())
    data, _ = load(given)
    if data.startswith(PARQUET):
        return Sheet(open_parquet(data))
    opener = open_workbook if data.startswith((ZIP, XLS)) else open_delimited
    return Sheet(with_header(opener(data, options), options))
