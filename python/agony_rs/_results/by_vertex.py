"""Results as sequences with an item for each vertex."""

import operator
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from numbers import Number
from typing import Any, SupportsIndex, TypeVar, overload

from agony_rs._contests.table import Contests
from agony_rs._contests.vertices import index_of_object, is_name, is_vertex_object
from agony_rs._results.result import Result

Item = TypeVar("Item")


class ByVertex(Result, Sequence[Item]):
    """Finds a vertex's item by index or by name."""

    _table: Contests

    @abstractmethod
    def _item(self, vertex: int) -> Item: ...

    def __len__(self) -> int:
        return len(self._table.names)

    def __iter__(self) -> Iterator[Item]:
        return map(self._item, range(len(self)))

    def __contains__(self, key: object) -> bool:
        """Whether a vertex has this name. A number, None or a dict is sought among the items."""
        if key is None or isinstance(key, Number | dict):
            return super().__contains__(key)
        return is_name(self._table, key)

    @overload
    def __getitem__(self, key: SupportsIndex | str) -> Item: ...
    @overload
    def __getitem__(self, key: slice) -> list[Item]: ...
    def __getitem__(self, key: SupportsIndex | str | slice) -> Item | list[Item]:
        """The item of a vertex, by index or, as in igraph, by a name that is text."""
        if isinstance(key, str):
            return self.by_name(key)
        if isinstance(key, slice):
            return [self._item(vertex) for vertex in range(len(self))[key]]
        if is_vertex_object(key):
            key = index_of_object(self._table, key)
        if not isinstance(key, SupportsIndex):
            raise TypeError(f"{key!r} is neither an index nor text. Use by_name() for other names.")
        index = operator.index(key)
        if not -len(self) <= index < len(self):
            raise IndexError(
                f"there is no vertex with index {index} among {len(self)}. "
                "Use by_name() for a name that is a number."
            )
        return self._item(index % len(self))

    def by_name(self, name: Any) -> Item:
        """The item of the one vertex with this name, which may be of any type."""
        return self._item(self._table.index_of(name))

    @property
    def names(self) -> list[Any]:
        """The name of each vertex, or its index where the graph has no names."""
        return list(self._table.names)
