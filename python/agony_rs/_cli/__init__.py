"""The `agony-rs` command.

`arguments` parses the `flags`, `commands` does the work, `output` writes the result, and `messages`
reports on standard error.
"""
