"""The model: its formulas, and the UDFs that give them to DuckDB."""
