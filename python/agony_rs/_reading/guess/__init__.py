"""From headers and values to options. Nothing here makes an edge.

`layout` tells a list of edges from races. In a list, `sides` finds the two ends, `outcome` the
columns that say who won (by the rules in `result_rules`), `time_columns` those that say when, and
`roles` all others. Each writes what it finds into the `Guess` of `draft`.
"""
