"""One module per format. Each makes a `Table`."""
