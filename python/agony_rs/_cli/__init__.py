"""The `agony-rs` command: `arguments` in, `commands` to do the work, `output` out."""
