"""Networks to try the methods on: one generated, one real."""

from agony_rs.datasets._company import company

__all__ = ["company"]
