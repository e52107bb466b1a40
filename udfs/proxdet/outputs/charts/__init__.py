"""Charts, each defined once for the report, the manuscript and a notebook."""

from proxdet.outputs.charts.drawing import Figure
from proxdet.outputs.charts.figures import figure, figure_names

__all__ = ["Figure", "figure", "figure_names"]
