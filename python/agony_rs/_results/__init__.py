"""What the public calls return, and how it is stored and exported."""
