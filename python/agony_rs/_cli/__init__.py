"""The `agony-rs` command, which turns flags into calls and results into bytes.

`arguments` parses the `flags` and their `values`. Each of the `commands` then reads its `inputs`,
makes its `calls` and writes its `output`. Summaries and other `messages` go to standard error.
"""
