"""Decides what the columns of a file or data frame mean.

`reader` joins the steps. `header_row` finds where the data starts and `sheet` holds its columns.
A table is a list of `edges`, a `matrix` or a list of `races`. In a list of edges, `sides` finds the
two ends, `outcome` the columns that say who won, which `results` reads, and `time_columns` those
that `times` reads. Each layout gives `contests`, which become the edges.

Every word that is understood, in a header or in a cell, stands in `words`.
"""
