"""One module for each format that the command writes. `rows` is what the text formats share."""
