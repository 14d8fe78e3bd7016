"""From columns and options to edges. A header is only a name here, and means nothing."""
