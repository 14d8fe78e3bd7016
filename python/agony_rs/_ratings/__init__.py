"""The statistical model around the exact ranks. docs/model.md states it in one page.

`evidence` measures how far strengths spread and drift, with the `effects` of covariates and after
`bursts` are binned. `rule` turns that into the settings of one exact solve. `link` reads strengths,
intervals and chances off the ranks, and `forecasts` replays a record with them.
"""
