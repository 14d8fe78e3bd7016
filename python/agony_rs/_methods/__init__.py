"""The public calls. Each checks its options, builds the contests and solves a problem on them."""
