"""All that a result knows, and what tables, pictures and pages alike read from it."""
