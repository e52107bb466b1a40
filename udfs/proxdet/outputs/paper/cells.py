"""Figures as a journal prints them, in a table or in a sentence, and the notes that explain their marks."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import chain

from proxdet.errors import Row
from proxdet.outputs.content.wording import LEVEL, MARKS, NOT_MEASURED, capital
from proxdet.outputs.paper.parts import Cell, Column, Panel, Table

ABSENT, MASKED, _UNMEASURED = "–", "*", "n.m."
# Anything smaller would be printed as 0.00.
LEAST = 0.005
_FIGURE = re.compile(r"\d+(?:,\d{3})*(?:\.\d+)?")


def number(value: float, decimals: int, sign: str = "") -> str:
    """Zero has no sign."""
    return f"{value:{sign if round(value, decimals) else ''}z,.{decimals}f}".replace("-", "−")


def with_minus_signs(text: str) -> str:
    """Of words that were made for the console, which has hyphens."""
    return re.sub(r"(?<=[ (])-(?=\d+\.\d\d\b)| - (?=[a-z]\()", lambda found: found[0].replace("-", "−"), text)


def sentence(text: str) -> str:
    """Of a note. What a table would have needed is advice to its author, and not for a paper."""
    text = re.sub(r"(\bC[mcai]): it needs .*", r"\1: the data lack its inputs", text)
    return capital(with_minus_signs(text)).removesuffix(".") + "."


def as_ranges(notes: Iterable[str]) -> dict[str, str]:
    """Notes that differ only in one figure become one, with its range: "11 to 41% of births ..."."""
    alike: dict[tuple[str, ...], set[str]] = {}
    for note in notes:
        alike.setdefault(tuple(_FIGURE.split(note)), set()).add(note)
    merged: dict[str, str] = {}
    for words, group in alike.items():
        figures = [
            sorted(set(column), key=lambda text: float(text.replace(",", "")))
            for column in zip(*map(_FIGURE.findall, group), strict=True)
        ]
        ranges = (" to ".join(dict.fromkeys((values[0], values[-1]))) for values in figures)
        text = "".join(chain(*zip(words, [*ranges, ""], strict=True)))
        merged |= {note: text if sum(len(values) > 1 for values in figures) == 1 else note for note in sorted(group)}
    return merged


def _bounds(row: Row, field: str, decimals: int) -> list[str]:
    bounds = (row.get(f"{field}_lower"), row.get(f"{field}_upper"))
    return [number(bound, decimals) for bound in bounds if bound is not None]


def interval(row: Row, field: str, decimals: int = 2) -> str:
    """For a sentence. It is empty where the figure has none."""
    bounds = _bounds(row, field, decimals)
    # Without sampling errors, an interval is from the abortion rate's range alone.
    is_sampled = row.get(f"{field}_sampling_lower", row.get("tfr_standard_error", True)) is not None
    return f" ({f'{LEVEL} CI' if is_sampled else 'range'} {' to '.join(bounds)})" if bounds else ""


def estimate(row: Row, field: str, decimals: int, sign: str = "") -> Cell:
    """An indicator has a reliability of its own."""
    reliability = row.get(f"{field}_reliability") or row["reliability"]
    if row.get(field) is None:
        return Cell(MASKED if reliability == "suppress" else ABSENT)
    if field.startswith("share_") and field.removeprefix("share_") in row["unmeasured"]:
        return Cell(NOT_MEASURED)
    text, bounds, basis = number(row[field], decimals, sign), _bounds(row, field, decimals), row.get(f"{field}_basis")
    below = f"[{', '.join(bounds)}]" if bounds else basis if basis == "assumed" else ""
    return Cell(f"({text})" if reliability == "caution" else text, below)


def term(row: Row, field: str, with_interval: bool = True) -> Cell:
    """Of a change or a differential. One that is not measured is shown only where the sum needs it."""
    cell = estimate(row, field, 2, "+")
    if row.get(field) is None:
        return cell
    if field in row["unmeasured"]:
        if abs(row[field]) < LEAST:
            return Cell(NOT_MEASURED if with_interval else _UNMEASURED)
        return Cell(cell.text, NOT_MEASURED) if with_interval else Cell(f"{cell.text}\u00a0{_UNMEASURED}")
    is_significant = row.get(f"{field.removesuffix('_difference')}_is_significant")
    return Cell(cell.text, cell.below if with_interval else "", bool(is_significant))


def _legend(cells: Iterable[Cell]) -> list[str]:
    """Of the marks that the table has."""
    shown = list(cells)
    legend = {
        f"Square brackets hold {LEVEL} intervals.": any(cell.below.startswith("[") for cell in shown),
        "Bold differences are statistically significant.": any(cell.is_bold for cell in shown),
        f"{_UNMEASURED}: {NOT_MEASURED}.": any(cell.text.endswith(_UNMEASURED) for cell in shown),
        f"A figure that is {NOT_MEASURED} is shown because it is part of the sum, and is no finding.": any(
            cell.below == NOT_MEASURED or cell.text.endswith(f"\u00a0{_UNMEASURED}") for cell in shown
        ),
        MARKS["suppress"]: any(cell.text == MASKED for cell in shown),
        MARKS["caution"]: any(cell.text.startswith("(") for cell in shown),
        f"A dash ({ABSENT}) means not available.": any(cell.text == ABSENT for cell in shown),
    }
    return [
        re.sub(r"^(\*|\( \)) ", lambda mark: mark[0].replace(" ", "\u00a0"), note)
        for note, applies in legend.items()
        if applies
    ]


def finished(title: str, columns: list[Column], panels: list[Panel], notes: list[str]) -> Table | None:
    """Without the rows and columns that have no figure, and with a legend. A note on every row is said once."""

    def has_figures(cells: Iterable[Cell]) -> bool:
        return any(cell.text not in (ABSENT, "") for cell in cells)

    panels = [replace(panel, rows=[row for row in panel.rows if has_figures(row[1:])]) for panel in panels]
    rows = [row for panel in panels for row in panel.rows]
    if not rows:
        return None
    kept = [place for place in range(len(columns)) if has_figures(row[place] for row in rows)]
    of_all = [note for note in rows[0][0].notes if all(note in row[0].notes for row in rows)]

    def trimmed(cell: Cell) -> Cell:
        return replace(cell, notes=[sentence(note) for note in cell.notes if note not in of_all])

    return Table(
        title,
        [replace(columns[place], heading=trimmed(columns[place].heading)) for place in kept],
        [Panel(p.heading, [[trimmed(row[place]) for place in kept] for row in p.rows]) for p in panels if p.rows],
        [*filter(None, notes), *_legend(row[place] for row in rows for place in kept[1:]), *map(sentence, of_all)],
    )
