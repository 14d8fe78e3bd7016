"""`python -m agony_rs` is the `agony-rs` command."""

import sys

from agony_rs._cli.main import main

if __name__ == "__main__":
    sys.exit(main())
