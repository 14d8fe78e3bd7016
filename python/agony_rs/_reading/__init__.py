"""Turns the columns of a file, a data frame or a graph into edges. `reader` joins the steps.

1. `opening` makes a `Sheet`: the columns and the options. No later step changes the columns.
2. The `guess_` modules look at headers and values, and fill in the options that were left open.
3. `meetings`, `races` or `win_matrix` applies the options, and `edges` makes edges of what comes
   out. To these a header is only a name.
4. The `check_` modules look at the edges and at the unused columns, and give warnings.

Where the headers do not settle a reading, nothing is searched for: the error shows the columns, and
the user names them. Every word that is understood, in a header or in a cell, stands in `words`.
"""
