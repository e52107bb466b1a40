"""Columns to women and births: codes, labels, areas, and who is in the file."""
