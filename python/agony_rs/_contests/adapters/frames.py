"""Data frames with one row per edge: pandas, Polars, PyArrow, and whatever else narwhals reads."""

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from agony_rs import _core
from agony_rs._contests.adapters.base import Adapter, check_size
from agony_rs._contests.columns import EdgeValues, first_where, is_missing, series_column
from agony_rs._contests.numbers import is_number_type, missing
from agony_rs._contests.timeline import distinct


class FrameAdapter(Adapter):
    """The vertices are the labels in the two columns, sorted, so the order of the rows is free."""

    edge_word = "row"
    attribute_word = "column"

    def __init__(self, frame: Any, source: Any, target: Any) -> None:
        self._frame = frame
        rows = len(frame)
        check_size(0, rows)
        source = "source" if source is None else source
        target = "target" if target is None else target
        sources, targets = self._labels(source, "source"), self._labels(target, "target")
        if source == target:
            raise ValueError(f"source and target are both the column {source!r}.")
        if (
            isinstance(sources, np.ndarray)
            and isinstance(targets, np.ndarray)
            and np.can_cast(sources.dtype, np.int64)
            and np.can_cast(targets.dtype, np.int64)
        ):
            labels = np.concatenate([sources, targets], dtype=np.int64)
            ends, firsts = distinct(labels)
            self.names = labels[firsts].tolist()
        else:
            self.names, ends = _number_labels(_as_list(sources), _as_list(targets))
        self.source, self.target = ends[:rows], ends[rows:]

    def attributes(self) -> list[Any]:
        return list(self._frame.columns)

    def column(self, name: Any) -> EdgeValues:
        return series_column(self._frame.get_column(name))

    def _labels(self, name: Any, argument: str) -> EdgeValues:
        if not self.has(name):
            raise self.no_such_attribute(name, argument)
        return self.column(name)


def _as_list(column: EdgeValues) -> list[Any]:
    if isinstance(column, list):
        return column
    return list(column.tolist()) if isinstance(column, np.ndarray) else column.labels()


def _number_labels(sources: list[Any], targets: list[Any]) -> tuple[list[Any], NDArray[np.uint32]]:
    """The distinct labels, and the place among them of each source and then each target."""
    labels = sources + targets
    try:
        names = list(dict.fromkeys(labels))
    except TypeError as error:
        raise TypeError(f"source and target must hold text or numbers: {error}.") from None
    if any(map(is_missing, names)):
        row = first_where(zip(sources, targets, strict=True), lambda e: any(map(is_missing, e)))
        end, label = (
            ("source", sources[row]) if is_missing(sources[row]) else ("target", targets[row])
        )
        raise missing(end, f"row {row}", label)
    kinds = [set(map(is_number_type, _core.types_in(column))) for column in (sources, targets)]
    if labels and not kinds[0] & kinds[1]:
        raise TypeError(
            f"the sources are like {sources[0]!r} and the targets like {targets[0]!r}, so no "
            "vertex could be in both columns. Convert the two to one type."
        )
    with suppress(TypeError):  # Labels that cannot be compared stay in order of appearance.
        names = sorted(names)
    index = {name: i for i, name in enumerate(names)}
    return names, np.fromiter(map(index.__getitem__, labels), np.uint32, len(labels))
