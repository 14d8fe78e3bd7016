"""From the edges that came out, and the columns that were not used, to warnings.

Nothing here changes an edge.
"""
