"""Sampling errors: the jackknife of DHS reports, and better intervals where its own cover too seldom."""
