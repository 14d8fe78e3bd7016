"""From the contests that came out to doubts. Nothing here changes an edge."""
