"""The tables of the sample, of the model in each round, and of its regions and subgroups."""

from itertools import groupby

import polars as pl

from proxdet.errors import Row
from proxdet.model.determinants import DETERMINANTS
from proxdet.outputs.content.differences import term_label
from proxdet.outputs.content.inputs import INDICATORS
from proxdet.outputs.content.wording import MARKS_OF_INDICATORS, OVERALL, capital, determinant_label
from proxdet.outputs.paper.cells import ABSENT, MASKED, estimate, finished, number
from proxdet.outputs.paper.parts import Cell, Column, Panel, Table
from proxdet.outputs.paper.scope import RATES, Scope

SHARES = "Share of the reduction in fertility (%)"


def sample_rows(scope: Scope) -> list[Row]:
    """The latest round's categories first."""
    table = scope.views.tables["sample_characteristics"]
    return [row for name in reversed(scope.ids) for row in table.filter(survey_id=name).sort("position").to_dicts()]


def sample_table(scope: Scope) -> Table | None:
    rows = sample_rows(scope)
    rounds = [survey for survey in scope.rounds if any(row["survey_id"] == survey["survey_id"] for row in rows)]
    ids, found = [survey["survey_id"] for survey in rounds], dict[str, dict[str, dict[str, Row]]]()
    for row in rows:
        found.setdefault(row["characteristic_label"], {}).setdefault(row["category_label"], {})[row["survey_id"]] = row

    def cells(row: Row | None) -> list[Cell]:
        texts = (number(row["women_pct"], 1), number(row["women_unweighted"], 0)) if row else (ABSENT, ABSENT)
        return list(map(Cell, texts))

    panels = [
        Panel(
            capital(characteristic),
            [
                [Cell(capital(label)), *(cell for name in ids for cell in cells(of.get(name)))]
                for label, of in categories.items()
            ],
        )
        for characteristic, categories in found.items()
    ]
    totals = [Cell(text) for survey in rounds for text in ("100.0", number(survey["women"] or 0, 0))]
    columns = [Column(Cell(heading), scope.when[name]) for name in ids for heading in ("%", "Number")]
    married = [survey["survey_id"] for survey in rounds if survey["is_ever_married_sample"]]
    unweighted = [survey["survey_id"] for survey in rounds if "weight" not in survey["questions"].split()]
    notes = [
        "Numbers are unweighted.",
        "Percentages are weighted." if len(unweighted) < len(ids) else "",
        f"The data of {scope.in_rounds(unweighted)} have no weights." if unweighted else "",
        f"Only ever-married women were interviewed in {scope.in_rounds(married)}." if married else "",
    ]
    return finished(
        f"Characteristics of the women interviewed: {scope.setting(ids)}",
        [Column(Cell("Characteristic")), *columns],
        [*panels, Panel("", [[Cell("Total"), *totals]])],
        notes,
    )


def with_inputs(scope: Scope, estimates: list[Row]) -> list[Row]:
    """Each with its indicators, and the inputs that its method took."""
    views, is_chosen = scope.views, pl.col("population_id").is_in([row["population_id"] for row in estimates])
    indicators = views.described.filter(is_chosen).select(
        "population_id", f"^({'|'.join(INDICATORS)})_pct.*$", of_indicators="own", group="category_label"
    )
    inputs = scope.by_method(views.method_inputs).filter(is_chosen, age_group="total")
    months = scope.by_method(views.tables["uncertainty"]).filter(
        is_chosen, pl.col("upper") - pl.col("lower") > 1e-12, measure="infecundable_months"
    )
    more = [
        {row["population_id"]: row for row in table.iter_rows(named=True)}
        for table in (
            indicators,
            inputs.select(
                "population_id", (pl.col("exposed", "prevalence", "effectiveness") * 100).name.suffix("_pct")
            ),
            months.select("population_id", pl.col("lower", "upper").name.prefix("infecundable_months_")),
        )
    ]
    return [
        row | {name: value for rows in more for name, value in rows.get(row["population_id"], {}).items()}
        for row in estimates
    ]


def _notes(scope: Scope, row: Row) -> list[str]:
    """The marks say that a sample is small."""
    sizes = scope.flags.filter(pl.col("code").is_in(["small_sample", "too_few_women"]))["message"]
    notes = dict.fromkeys([*scope.notes(row), *(row.get("of_indicators") or [])])
    return [note for note in notes if note not in sizes]


def method_note(scope: Scope) -> str:
    return f"Method: {scope.method['label']}."


def _general_notes(scope: Scope, rows: list[Row]) -> list[str]:
    marked = {row.get(f"{name}_pct_reliability") for row in rows for name in INDICATORS} & {"suppress", "caution"}
    return [
        method_note(scope),
        "TFR: total fertility rate.",
        RATES * any("ca_from_rate" in (row["codes"] or []) for row in rows),
        OVERALL * any("rate_range" in (row["codes"] or []) and row["cm_lower"] is not None for row in rows),
        MARKS_OF_INDICATORS * bool(marked),
    ]


def model_table(scope: Scope) -> Table | None:
    rows, exposure = with_inputs(scope, scope.totals), scope.method["exposure"]
    names = {name: capital(term_label(name, exposure)) for name in DETERMINANTS}
    of_exposed = [
        ("Sexually exposed women (%)", "exposed_pct", 1),
        ("Contraceptive prevalence, sexually exposed women (%)", "prevalence_pct", 1),
    ]
    lines = {
        "Inputs": [
            *(
                (f"{INDICATORS[name]} (%)", f"{name}_pct", 1)
                for name in ("married", "contraceptive_prevalence", "unmet_need")
            ),
            *(of_exposed if exposure == "sexual" else []),
            ("Mean effectiveness of contraception (%)", "effectiveness_pct", 1),
            ("Total abortion rate (abortions per woman)", "total_abortion_rate", 2),
            ("Postpartum infecundability (months)", "infecundable_months", 1),
        ],
        "Indices": [(f"{names[name]} ({capital(index)})", index, 3) for name, index in DETERMINANTS.items()],
        SHARES: [(capital(determinant_label(name, exposure)), f"share_{name}", 1) for name in DETERMINANTS],
        "Fertility (births per woman)": [
            ("Total fecundity (TF)", "total_fecundity", 2),
            ("Implied fecundity", "implied_fecundity", 2),
            ("Predicted TFR", "tfr_predicted", 2),
            ("Observed TFR", "tfr_observed", 2),
        ],
    }
    panels = [
        Panel(
            heading, [[Cell(label), *(_input(row, field, decimals) for row in rows)] for label, field, decimals in own]
        )
        for heading, own in lines.items()
    ]
    columns = [Column(Cell(scope.when[row["survey_id"]], notes=_notes(scope, row))) for row in rows]
    return finished(
        f"Inputs, indices and fertility in the proximate determinants model: {scope.setting_of(rows)}",
        [Column(Cell("Measure")), *columns],
        panels,
        [
            *_general_notes(scope, rows),
            "Implied fecundity is the observed TFR divided by the four indices."
            * any(row["implied_fecundity"] is not None for row in rows),
        ],
    )


def _input(row: Row, field: str, decimals: int) -> Cell:
    """An abortion rate of 0 that nobody measured is none, and total fecundity is no estimate."""
    if field == "total_abortion_rate" and row["ca_basis"] == "assumed" and row["reliability"] != "suppress":
        return Cell(ABSENT)
    if field == "total_fecundity" and row[field] is not None:
        return Cell(number(row[field], decimals))
    return estimate(row, field, decimals)


def _side_heading(row: Row) -> str:
    if row["dimension"] == "total":
        return {"national": "", "region": "Region"}.get(row["area_level"], f"District of {row['parent_area']}")
    dimension = capital(row["dimension_label"])
    return dimension if row["area_level"] == "national" else f"{dimension}, {row['area']}"


def breakdown_table(scope: Scope) -> Table | None:
    rows = with_inputs(scope, scope.breakdown)
    figures = [
        ("Inputs", "Use (%)", "contraceptive_prevalence_pct", 1),
        ("Inputs", "TAR", "total_abortion_rate", 2),
        ("Inputs", "i", "infecundable_months", 1),
        *(("Indices", capital(index), index, 3) for index in DETERMINANTS.values()),
        *(
            (SHARES, capital(determinant_label(name, scope.method["exposure"])), f"share_{name}", 1)
            for name in DETERMINANTS
        ),
        ("TFR", "Predicted", "tfr_predicted", 2),
        ("TFR", "Observed", "tfr_observed", 2),
    ]

    def line(row: Row) -> list[Cell]:
        label = row["area"] if row["dimension"] == "total" else capital(row["group"])
        cells = [_input(row, field, decimals) for _, _, field, decimals in figures]
        return [Cell(label, notes=_notes(scope, row)), *cells]

    panels = [Panel(heading, list(map(line, own))) for heading, own in groupby(rows, _side_heading)]
    kinds = {"area" if row["dimension"] == "total" else "subgroup" for row in rows if _side_heading(row)}
    by = " and ".join(sorted(kinds)).replace(
        "area", "area" if any(r["area_level"] == "district" for r in rows) else "region"
    )
    symbols = {
        "contraceptive_prevalence_pct": "Use: contraceptive prevalence among women in a union.",
        "total_abortion_rate": "TAR: total abortion rate, per woman.",
        "infecundable_months": "i: months of postpartum infecundability.",
    }
    explained = [
        text
        for field, text in symbols.items()
        if any(_input(row, field, 1).text not in (ABSENT, MASKED) for row in rows)
    ]
    return finished(
        f"The proximate determinants of fertility by {by}: {scope.setting(scope.ids[-1:])}",
        [Column(Cell("Population")), *(Column(Cell(heading), spanner) for spanner, heading, _, _ in figures)],
        panels,
        [*_general_notes(scope, rows), *explained],
    )
