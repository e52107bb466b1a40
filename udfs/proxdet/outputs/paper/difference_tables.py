"""The tables of changes and differentials, by the manuscript's method and by every method."""

from collections.abc import Iterator
from itertools import chain, groupby

import polars as pl

from proxdet.errors import Row
from proxdet.model.determinants import DETERMINANTS
from proxdet.outputs.content.agreement import factor_labels
from proxdet.outputs.content.differences import ROUNDS, term_label
from proxdet.outputs.content.wide import FACTORS
from proxdet.outputs.content.wording import capital
from proxdet.outputs.paper.cells import ABSENT, as_ranges, estimate, finished, number, term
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
    return finished(
        f"Decomposition of the change in the total fertility rate: {scope.setting_of(rows)}",
        _columns(scope, "Period or area" if panels else "Period", ("Earlier", "Later")),
        [Panel(capital(scope.place) if panels else "", of_total), *panels],
        _notes(scope, rows),
    )


def _gap_change(scope: Scope, row: Row) -> list[Cell]:
    """A gap is said to have narrowed only where that is significant, or cannot be tested."""
    trend = {True: row["trend"], False: "not significant", None: f"{row['trend']}, untested"}[row["tfr_is_significant"]]
    label = Cell(
        f"Change since {scope.when[row['earlier_survey_id']]}", trend if row["trend"] else "", notes=scope.notes(row)
    )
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
        f"Decomposition of differentials in the total fertility rate: {scope.setting_of(rows)}",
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


def compared_methods(scope: Scope) -> list[Row]:
    """Those that the table of every method has."""
    table = scope.views.tables["comparisons"]
    names = {name for pair in scope.leading_pairs for name in _of_pair(table, pair)["method"]}
    return [method for name, method in scope.views.methods.items() if name in names]


def _by_every_method(scope: Scope, pair: Row) -> list[Row]:
    """Each with the flags of both its sides, which do not say whose they are."""
    views = scope.views
    table = {"ends": views.compared.ends, "asked": views.compared.asked}.get(pair["kind"], views.compared.changes)
    rows = {row["method"]: row for row in _of_pair(table, pair).iter_rows(named=True)}
    flags = views.flags.filter(pl.col("population_id").is_in([pair["population_id"], pair["base_population_id"]]))
    sides = flags.sort("population_id").select("method", "messages").rows_by_key("method")
    return [
        rows[name]
        | {
            "notes": scope.notes(
                {"messages": [*chain(*(side for (side,) in sides.get(name, []))), *(rows[name]["own"] or [])]}
            )
        }
        for name in views.methods
        if name in rows
    ]


def _method_panels(scope: Scope) -> Iterator[Panel]:
    pairs = [(pair, _by_every_method(scope, pair)) for pair in scope.leading_pairs if agreement(scope, pair)]
    worded = as_ranges(note for _, rows in pairs for row in rows for note in row["notes"])
    for pair, rows in pairs:
        lines = [
            [
                Cell(
                    scope.views.methods[row["method"]]["label"],
                    notes=list(dict.fromkeys(map(worded.__getitem__, row["notes"]))),
                ),
                *(term(row, field, with_interval=False) for field in FACTORS),
            ]
            for row in rows
        ]
        terms, form = agreement(scope, pair), "({})" if pair["reliability"] == "caution" else "{}"
        ranges = (
            form.format("\u00a0to\u00a0".join(number(terms[field][end], 2, "+") for end in ("lowest", "highest")))
            if field in terms
            else ABSENT
            for field in FACTORS
        )
        last = [Cell("Range", notes=pair["method_briefs"] or []), *map(Cell, ranges)]
        yield Panel(capital(pair_name(scope, pair)), [*lines, last])


def methods_table(scope: Scope) -> Table | None:
    labels = factor_labels(scope.views.methods) | {"implied_fecundity": "residual"}
    sexual = [method["label"] for method in compared_methods(scope) if method["exposure"] == "sexual"]
    return finished(
        f"Contributions to differences in the total fertility rate, by every method: {scope.setting(scope.ids)}",
        [Column(Cell("Method")), *(Column(Cell(capital(labels.get(name, name))), _TERMS) for name in FACTORS)],
        list(_method_panels(scope)),
        [
            "A range is over the methods that measure the contribution.",
            "A note applies to one side of a comparison, or to both.",
            f"Methods whose Cm is of sexual exposure, and not of marriage: {'; '.join(sexual)}." * bool(sexual),
        ],
    )
