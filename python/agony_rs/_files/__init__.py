"""Turns the bytes of a file, or a data frame, into a table of columns.

`contents` gives the bytes, and one of `formats` makes a `RawTable` of them. `numbers` and `dates`
read a `RawColumn` of it. What the columns mean is decided in `agony_rs._reading`.
"""
