"""From what the user has to one validated edge table.

An adapter hands over the ends of the edges and their raw columns; `times`, `bins` and `weights`
check and decode the columns; `build` joins them into a `table.EdgeTable`.
"""
