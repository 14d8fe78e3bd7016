"""The one record of a result, and all that is read from it: tables, chances and summaries."""
