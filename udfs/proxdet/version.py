"""Versions of the product and of what it stores."""

__version__ = "1.4.0"

# Raise this only together with a migration: docs/architecture.md says how.
WAREHOUSE_FORMAT = 1
