"""One module per format. Each makes a `RawTable`."""
