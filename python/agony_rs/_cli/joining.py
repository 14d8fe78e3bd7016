"""These have moved to `_tables/columns.py`."""

from agony_rs._tables.columns import stacked, unused, with_groups

__all__ = ["stacked", "unused", "with_groups"]
