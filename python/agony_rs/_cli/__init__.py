"""The `agony-rs` command.

`arguments` parses the flags, `inputs` reads, `commands` does the work, and `output` writes the
result. The `summary` and other `messages` go to standard error.
"""
