"""Turns the columns of a file, a data frame or a graph into edges. `reader` joins the steps.

1. `opening` makes a `Sheet`: the columns below the header, which no later step changes.
2. `guess` looks at headers and values, and fills in the `options` that the user left open.
3. `apply` makes edges of columns and options, and interprets no header.
4. `check` looks at what came out and at what was left unused, and gives warnings.

Where the headers do not settle a reading, nothing is searched for: `account` shows the columns, and
the user names them. Every word that is understood, in a header or in a cell, stands in `words`.
"""
