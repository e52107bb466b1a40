"""The manuscript's figures, saved as files with no title or note drawn on them."""

from pathlib import Path

from proxdet.outputs.charts import figure, figure_names
from proxdet.outputs.paper.cells import sentence
from proxdet.outputs.paper.parts import Picture
from proxdet.outputs.paper.references import without_details
from proxdet.outputs.paper.scope import RATES, Scope

# What each shows, for the sentence that points to it.
_SUBJECTS = {
    "cascade": "the steps from fecundity to the observed TFR",
    "rounds": "the TFR and the indices in each round",
    "regions": "the shares in each area",
    "map": "the TFR on a map",
    "change": "the change and its parts",
}


class Figures:
    """Numbered as they are drawn, which is the order in which the text mentions them."""

    def __init__(self, scope: Scope, folder: Path) -> None:
        self._scope, self._folder = scope, folder
        self._choice = scope.latest["survey_id"], scope.method["method"]
        # With no population that stands for the survey, the change would be that of its first region.
        self._available = set(figure_names(scope.views, *self._choice)) - (set() if scope.totals else {"change"})
        self.pictures: list[Picture] = []

    def draw(self, name: str) -> str | None:
        """Gives the sentence that points to it, if it has anything to show."""
        if name not in self._available:
            return None
        chart, number = figure(self._scope.views, name, *self._choice), len(self.pictures) + 1
        png, *_ = (chart.save(self._folder / f"figure-{number}-{name}.{form}") for form in ("png", "svg", "pdf"))
        kept = [note for note in chart.notes if not self._scope.gives_rate(note.removesuffix("."))]
        notes = [*(sentence(without_details(note)) for note in kept), *([RATES] if kept != chart.notes else [])]
        title = chart.title + (" (simulated data)" if self._scope.is_simulated else "")
        self.pictures.append(Picture(title, " ".join([chart.caption, *notes]), png))
        return f"Figure {number} shows {_SUBJECTS[name]}."
