"""From what the user has to the one table of contests, `contests.Contests`.

An adapter hands over the ends of the edges and their raw columns. `edge_values`, `timeline`, `bins`
and `meaning` check and decode those. `vertices`, `presence` and `moments` look up what users ask of
the table, and `joining` adds further rows to it.
"""
