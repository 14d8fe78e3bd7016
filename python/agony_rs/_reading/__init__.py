"""Turns the columns of a file, a data frame or a graph into edges, in three steps.

`guess` looks at headers and values, and fills in the `options` that the user left open. `apply`
takes columns and options, and interprets no header. `check` looks at what came out, and gives
doubts. All three work on a `sheet`, which `opening` makes. `reader` joins the steps, and tries each
piece of advice before it is given.

Every word that is understood, in a header or in a cell, stands in `words`.
"""
