"""Networks to try the methods on: one generated, one real."""

from agony_rs.datasets._company import company
from agony_rs.datasets._enron import enron

__all__ = ["company", "enron"]
