"""Decides what the columns of a file or data frame mean."""
