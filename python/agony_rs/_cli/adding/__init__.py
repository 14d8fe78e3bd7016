"""`track` and `predict`, which add columns to a table of the user's.

`own_table` opens it and finds its names and times, `samples` and `fixtures` make the new columns,
and `command` puts them beside the old.
"""
