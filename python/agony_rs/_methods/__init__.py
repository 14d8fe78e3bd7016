"""The public calls, one a file: each checks its options, builds the table and asks Rust."""
