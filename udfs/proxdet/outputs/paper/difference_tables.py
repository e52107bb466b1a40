"""The tables of changes and differentials, by the manuscript's method and by every method."""

from itertools import groupby

import polars as pl

from proxdet.errors import Row
from proxdet.model.determinants import DETERMINANTS
from proxdet.outputs.content.agreement import factor_labels
from proxdet.outputs.content.differences import ROUNDS, term_label
from proxdet.outputs.content.wide import FACTORS
from proxdet.outputs.content.wording import capital
from proxdet.outputs.paper.cells import ABSENT, estimate, finished, number, term
from proxdet.outputs.paper.level_tables import method_note
from proxdet.outputs.paper.parts import Cell, Column, Panel, Table
from proxdet.outputs.paper.scope import Scope

_TERMS = "Contribution (births per woman)"
_SUM = "The contributions and the residual sum to the total, but for rounding."


def period(scope: Scope, change: Row) -> str:
    return f"{scope.when[change['base_survey_id']]} to {scope.when[change['survey_id']]}"


def _columns(scope: Scope, stub: str, sides: tuple[str, str]) -> list[Column]:
    terms = [*(capital(term_label(name, scope.method["exposure"])) for name in DETERMINANTS), "Residual", "Total"]
    return [
        Column(Cell(stub)),
        *(Column(Cell(side), "TFR") for side in sides),
        *(Column(Cell(heading), _TERMS) for heading in terms),
    ]


def _line(scope: Scope, label: str, row: Row, sides: tuple[str, str]) -> list[Cell]:
    return [
        Cell(label, notes=scope.notes(row)),
        *(estimate(row, side, 2) for side in sides),
        *(term(row, field) for field in (*FACTORS, "tfr_difference")),
    ]


def _notes(scope: Scope, rows: list[Row]) -> list[str]:
    is_split = any(row["implied_fecundity"] is not None for row in rows)
    is_untested = any(row["tfr_is_significant"] is None for row in rows)
    return [
        method_note(scope),
        "TFR: total fertility rate.",
        _SUM * is_split,
        "A difference without an interval was not tested." * is_untested,
    ]


def change_table(scope: Scope) -> Table | None:
    sides, rows = ("base_tfr", "tfr_observed"), [*scope.changes, *scope.area_changes]
    of_total = [_line(scope, period(scope, row), row, sides) for row in scope.changes]
    areas = sorted(scope.area_changes, key=lambda row: scope.ids.index(row["base_survey_id"]))
    panels = [
        Panel(f"By area, {years}", [_line(scope, row["area"], row, sides) for row in own])
        for years, own in groupby(areas, lambda row: period(scope, row))
    ]
    rounds = (row[side] for row in rows for side in ("survey_id", "base_survey_id"))
    return finished(
        f"Decomposition of the change in the total fertility rate: {scope.setting(rounds)}",
        _columns(scope, "Period or area" if panels else "Period", ("Earlier", "Later")),
        [Panel(capital(scope.place) if panels else "", of_total), *panels],
        _notes(scope, rows),
    )


def _gap_change(scope: Scope, row: Row) -> list[Cell]:
    """A gap is said to have narrowed only where that is significant, or cannot be tested."""
    trend = {True: row["trend"], False: "not significant", None: f"{row['trend']}, untested"}[row["tfr_is_significant"]]
    label = Cell(f"Change since {scope.when[row['earlier_survey_id']]}", trend if row["trend"] else "", notes=scope.notes(row))
    return [label, Cell(""), Cell(""), *(term(row, field) for field in (*FACTORS, "tfr"))]


def _when(scope: Scope, row: Row) -> str:
    return scope.in_rounds([row["survey_id"], row["base_survey_id"]])


def differential_table(scope: Scope) -> Table | None:
    panels = [
        Panel(
            capital(rounds[-1]["whose"]),
            [
                *(_line(scope, _when(scope, row), row, ("tfr_observed", "base_tfr")) for row in rounds),
                *(_gap_change(scope, row) for row in scope.gap_changes(rounds[-1])),
            ],
        )
        for rounds in scope.differentials
    ]
    rows = [row for rounds in scope.differentials for row in rounds]
    return finished(
        f"Decomposition of differentials in the total fertility rate: {scope.setting(row['survey_id'] for row in rows)}",
        _columns(scope, "Comparison", ("Group", "Reference")),
        panels,
        [*_notes(scope, rows), "Each differential is the first group's TFR less that of the second, the reference."],
    )


def pair_name(scope: Scope, row: Row) -> str:
    if row["kind"] in ROUNDS:
        return f"change from {period(scope, row)}"
    is_dated = row["survey_id"] == row["base_survey_id"] and len(scope.ids) > 1
    return f"{row['whose']} in {_when(scope, row)}" if is_dated else str(row["whose"])


def _of_pair(table: pl.DataFrame, pair: Row) -> pl.DataFrame:
    return table.filter(population_id=pair["population_id"], base_population_id=pair["base_population_id"])


def agreement(scope: Scope, pair: Row) -> dict[str, Row]:
    """By term, where more than one method measures it."""
    rows = _of_pair(scope.views.tables["method_agreement"], pair).filter(pl.col("methods") > 1)
    return {row["factor"]: row for row in rows.iter_rows(named=True)}


def _method_lines(scope: Scope, pair: Row) -> list[list[Cell]]:
    compared, terms = scope.views.compared, agreement(scope, pair)
    table = compared.changes if pair["kind"] in ROUNDS else compared.ends if pair["kind"] == "ends" else compared.asked
    rows = {row["method"]: row | {"method_notes": None} for row in _of_pair(table, pair).iter_rows(named=True)}
    lines = [
        [Cell(method["label"], notes=scope.notes(rows[name])), *(term(rows[name], field, False) for field in FACTORS)]
        for name, method in scope.views.methods.items()
        if name in rows
    ]
    ranges = [
        Cell(f"{number(row['lowest'], 2, '+')} to {number(row['highest'], 2, '+')}" if (row := terms.get(field)) else ABSENT)
        for field in FACTORS
    ]

    return [*lines, [Cell("Range", notes=pair["method_notes"] or []), *ranges]] if terms else []


def methods_table(scope: Scope) -> Table | None:
    labels = factor_labels(scope.views.methods) | {"implied_fecundity": "residual"}
    sexual = [method["label"] for method in scope.views.methods.values() if method["exposure"] == "sexual"]
    return finished(
        f"Contributions to differences in the total fertility rate, by every method: {scope.setting(scope.ids)}",
        [Column(Cell("Method")), *(Column(Cell(capital(labels.get(name, name))), _TERMS) for name in FACTORS)],
        [Panel(capital(pair_name(scope, pair)), _method_lines(scope, pair)) for pair in scope.leading_pairs],
        [
            "A range is over the methods that measure the contribution.",
            f"Methods whose Cm is of sexual exposure, and not of marriage: {'; '.join(sexual)}." * bool(sexual),
        ],
    )
