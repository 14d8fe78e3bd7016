"""Reads a network from a file.

Data goes one way: `contents` gives the bytes, one of `formats` makes a `Table` of them, `layout`
finds its header and `roles` the columns that matter. `labels`, `numbers` and `times` read those,
and `edges` keeps or counts every row. `graph` joins these steps, and `reading` is the public call.
"""
