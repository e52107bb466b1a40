"""Turns files, in whatever form, into the input layer."""
