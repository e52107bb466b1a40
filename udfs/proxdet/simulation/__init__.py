"""A simulated survey, for demonstrations, tests and benchmarks. It describes no real people."""
