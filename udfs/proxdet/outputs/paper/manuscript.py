"""Puts the manuscript together. A part with nothing to show is left out, and the numbers close up."""

from collections.abc import Iterator
from pathlib import Path

from proxdet.outputs.content.wording import SOURCES
from proxdet.outputs.paper import results
from proxdet.outputs.paper.data_and_methods import data_and_methods
from proxdet.outputs.paper.difference_tables import change_table, compared_methods, differential_table, methods_table
from proxdet.outputs.paper.figures import Figures
from proxdet.outputs.paper.level_tables import breakdown_table, model_table, sample_table
from proxdet.outputs.paper.limitations import limitations
from proxdet.outputs.paper.parts import Heading, Paragraph, Part, Picture, Table, paragraph
from proxdet.outputs.paper.references import references
from proxdet.outputs.paper.scope import Scope
from proxdet.outputs.paper.word import write_word

# Each table, the heading of its results, its paragraphs, and the figures that go with it.
_RESULTS = (
    (sample_table, "The sample", results.on_sample, ()),
    (model_table, "Fertility and its proximate determinants", results.on_model, ("cascade", "rounds")),
    (breakdown_table, "Variation within the population", results.on_breakdown, ("regions", "map")),
    (change_table, "Change over time", results.on_change, ("change",)),
    (differential_table, "Differentials", results.on_differentials, ()),
    (methods_table, "Sensitivity to the method", results.on_methods, ()),
)
_DRAFT = (
    "A draft of the sections that follow from the data. Before you submit it, add the surveys' full names and "
    "months of fieldwork, and complete the references, which have only the details that proxdet holds."
)


def _texts(parts: list[Part]) -> Iterator[str]:
    for part in parts:
        match part:
            case Paragraph(text) | Picture(caption=text):
                yield text
            case Table():
                yield from part.notes
                yield from (text for row in part.rows for text in (row[0].text, *row[0].notes))


def _parts(scope: Scope, figures: Figures) -> list[Part]:
    found: list[Part] = [Heading("Results", 1)]
    tables: list[Table] = []
    for make_table, heading, paragraphs, charts in _RESULTS:
        if table := make_table(scope):
            tables.append(table)
            *texts, last = paragraphs(scope, f"Table {len(tables)}")
            found += [Heading(heading), *texts, paragraph(last.text, *map(figures.draw, charts))]
    is_compared_by_method = Heading(_RESULTS[-1][1]) in found
    text = [*data_and_methods(scope, is_compared_by_method), *found, *limitations(scope)]
    citations = filter(None, (row["citation"] for row in (*scope.rounds, scope.method, *compared_methods(scope))))
    cited = references(" ".join(_texts([*text, *tables, *figures.pictures])), citations)
    listed: list[Part] = [Heading("References", 1), *(Paragraph(entry, "Bibliography") for entry in cited)]
    return [Paragraph(_DRAFT, "Subtitle"), *text, *listed, *tables, *figures.pictures]


def write_manuscript(scope: Scope, path: Path, figures: Path) -> None:
    title = f"The proximate determinants of fertility in {scope.setting(scope.ids)}"
    running_head = SOURCES["simulated"] if scope.is_simulated else ""
    write_word(title, running_head, _parts(scope, Figures(scope, figures)), path)
