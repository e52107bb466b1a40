"""The workbook's tables of changes and gaps."""

import polars as pl

from proxdet.outputs.content.agreement import with_method_notes
from proxdet.outputs.content.views import Views
from proxdet.outputs.content.wide import FACTORS
from proxdet.outputs.workbook.sheets import OVERALL_INTERVAL, SAMPLING_INTERVAL, TFR, Book, Column, Sheet

_SUM = (
    "The five terms, in births per woman, sum to the difference. One that is not measured, or not statistically "
    "significant, is no finding."
)


def rates(**fields: str) -> list[Column]:
    return [Column(heading, field, 2, group=TFR, width=8) for heading, field in fields.items()]


def terms(interval: str) -> list[Column]:
    return [Column("Births", name, 2, interval, name, 6) for name in FACTORS]


DIFFERENCE = Column("Difference", "tfr_difference", 2, SAMPLING_INTERVAL, TFR, 8)
RESIDUAL = "Residual (implied fecundity)"
_HEADINGS = {"marriage": "Marriage or exposure", "implied_fecundity": RESIDUAL}


def _add_pairs(
    book: Book, views: Views, name: str, title: str, sides: list[Column], pairs: pl.DataFrame, said: list[list[str]]
) -> None:
    figures = [
        Column("Births", name, 2, OVERALL_INTERVAL, _HEADINGS.get(name, name.capitalize()), 6) for name in FACTORS
    ]
    columns = [Column("Comparison", "whose", width=24), Column("Method", "by", width=12), *sides, DIFFERENCE, *figures]
    labels = {method: about["label"] for method, about in views.methods.items()}
    by = pl.when(pl.col("implied_fecundity").is_not_null()).then(pl.col("method").replace_strict(labels))
    is_simulated = pairs.join(views.surveys.filter(source="simulated"), on="survey_id").height
    subtitle = _SUM + (" SIMULATED DATA, not real people." if is_simulated else "")
    Sheet(book, name, [columns]).table(
        title, subtitle, [columns], with_method_notes(pairs).with_columns(by=by), [" ".join(each) for each in said]
    )


def add_trends(book: Book, views: Views) -> None:
    """Each nation's changes, with the sentences on those of its latest round."""
    if (changes := views.compared.of_nations.filter(pl.col("source") != "published")).height:
        sides, said = rates(Earlier="base_tfr", Later="tfr_observed"), changes.filter("is_latest")["finding"].to_list()
        _add_pairs(book, views, "What changed", "Why the TFR changed between rounds", sides, changes, said)


def add_asked(book: Book, views: Views) -> None:
    """By every method, with the sentences by the headline one."""
    if (asked := views.compared.asked).height:
        sides, said = (
            rates(Own="tfr_observed", Reference="base_tfr"),
            views.compared.by_headline_method(asked)["finding"].to_list(),
        )
        _add_pairs(
            book, views, "Your comparisons", "Why the TFR differs in the pairs that you named", sides, asked, said
        )
