"""Networks to try the methods on: one generated, two real."""

from agony_rs.datasets._company import company
from agony_rs.datasets._published import enron, football

__all__ = ["company", "enron", "football"]
