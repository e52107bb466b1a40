"""The Vega-Lite specifications. Each reads the wide rows of `Views`, and shapes, masks and formats them itself."""
