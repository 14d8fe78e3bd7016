"""The plots of a backtest."""

from agony_rs._plots.curves import calibration, loss_over_time, side_by_side

__all__ = ["calibration", "loss_over_time", "side_by_side"]
