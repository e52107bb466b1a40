"""Charts, each defined once for the report, the manuscript and a notebook."""
