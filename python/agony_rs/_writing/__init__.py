"""Writes files, for the library and the command line alike.

`table_files`, `graphml_file` and `gexf` know the formats, `rows` turns columns into text, and
`whole_files` sees to it that a failure leaves no file half written.
"""
