"""Decides what the columns of a file or data frame mean.

`reader` joins the steps. `header_row` finds where the data starts, and `sheet` holds its columns.
A table is a list of `edges`, a `matrix` or a list of `races`. Each gives `contests`, which become
the edges of the network.

In a list of edges, `sides` finds the two ends and `names` makes vertices of them. `who_won` finds
the columns that give the `outcome`, by the rules in `results`. `time_columns` finds the columns
that `times` reads.

Every word that is understood, in a header or in a cell, stands in `words`.
"""
