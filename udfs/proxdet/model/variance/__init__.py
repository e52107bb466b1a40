"""Sampling errors. jackknife.py states the estimator, and is the one to read first.

replicates.py makes each replicate's sums, estimates.py runs the model on them, squares.py and comparisons.py add up the
squared deviations, and intervals.py gives the errors. medians.py and rare_events.py have better intervals where the
jackknife's own cover too seldom.
"""
