"""Looks up the rows of a user's table in a result, and adds what it finds as columns.

`own_table` opens the table and finds its names and times, and `new_columns` makes the cells.
"""
