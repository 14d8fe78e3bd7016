"""From what the user has to the one table of contests.

An adapter hands over the ends of the edges and their raw columns; `times`, `bins`, `weights` and
`meaning` check and decode the columns for a `table.Contests`.
"""
