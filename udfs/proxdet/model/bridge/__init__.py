"""Between DuckDB's Arrow data and the model's arrays. There is no demography here."""
