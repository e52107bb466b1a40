"""Summary tables and published downloads to figures."""
