"""One module a format. Each makes a `Table` of a file's bytes."""
