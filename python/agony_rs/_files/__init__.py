"""Turns the bytes of a file, or a data frame, into named columns.

1. `loading` unpacks the bytes and finds their format.
2. `text_files`, `workbook`, `data_frames` or `graph_files` makes a `RawTable` of them.
3. `header_row` finds where the data starts, and `named_columns` holds the columns below that.
4. `cell_names`, `cell_numbers` and `cell_dates` read the cells of a `column`.

What the columns mean is decided in `agony_rs._reading`.
"""
