"""The model: a file per index, the method that picks among them, and the variants of a population's inputs.

`errors` holds the sampling errors, and `bridge` the conversion to and from DuckDB. Neither has a formula of the model.
"""
