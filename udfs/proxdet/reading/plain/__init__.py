"""Reads any survey as a file of women and a file of births, in the plain layout."""
