"""What `proxdet build` prints at its end: the warnings, the files, and last the finding."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import polars as pl

from proxdet.errors import Row
from proxdet.model.determinants import DETERMINANTS
from proxdet.outputs.console.lines import wrap
from proxdet.outputs.content.differences import findings, term_label
from proxdet.outputs.content.views import Views
from proxdet.outputs.content.wording import (
    LEVEL,
    NOT_MEASURED,
    SOURCES,
    determinant_label,
    has_shares,
    leaders,
    listing,
    population_name,
)
from proxdet.outputs.ownership import result_names
from proxdet.settings.schema import OUTPUTS

# Of a list of surveys or countries, and of the kinds of warning among more surveys than that: so much fits a screen.
_MOST_LINES, _MOST_WARNINGS = 10, 2
# Signs of a wrong figure come first, and warnings that most surveys have come last.
_RANKS = {"forced": -2, "official_figure": -1, "no_abortion_figure": 1, "implied_fecundity": 2, "small_sample": 3}
_SIGNIFICANCE = {True: "", False: " (not significant)", None: " (not tested)"}


def _first_lines(lines: list[str], most: int = _MOST_LINES) -> list[str]:
    others = len(lines) - most
    return [*lines[:most], f"  ... and {others} more, in the report and the tables"] if others > 1 else lines


def _figure(row: Row, measure: str, layout: str, with_interval: bool = True) -> str:
    if row[measure] is None:
        return "*" if row["reliability"] == "suppress" else "-"
    text = format(row[measure], layout)
    text = f"({text})" if row["reliability"] == "caution" else text
    low, high = row[f"{measure}_lower"], row[f"{measure}_upper"]
    return f"{text} [{low:{layout}}, {high:{layout}}]" if with_interval and low is not None else text


def _no_nation(row: Row) -> str | None:
    """Of many regions or subgroups, none stands for the survey."""
    if row["is_nation"] or row["populations"] == 1:
        return None
    return f"no national figures: the report has its {row['populations']} populations"


def _headline(views: Views, survey: Row, row: Row) -> Iterator[str]:
    method = views.methods[row["method"]]
    by = "" if survey["source"] == "published" else f", method {method['label']}"
    yield f"\n{survey['label']}: {SOURCES[survey['source']]}{by}"
    if lack := _no_nation(row):
        yield wrap(f"It has {lack}.")
        return
    if any(row[index] is not None for index in DETERMINANTS.values()):
        has_interval = any(row[f"{index}_lower"] is not None for index in DETERMINANTS.values())
        interval = f" [{LEVEL} overall interval]" if has_interval else ""
        yield f"    {'':25}{'index' + interval:30}share, %"
        for name, index in DETERMINANTS.items():
            value, share = _figure(row, index, ".3f"), _figure(row, f"share_{name}", ".1f")
            value += "" if row[f"{index}_basis"] in (None, "computed") else f" {row[f'{index}_basis']}"
            share = NOT_MEASURED if name in row["unmeasured"] else share
            yield f"    {determinant_label(name, method['exposure']):21}{index.capitalize():4}{value:30}{share}"
    if row["messages"]:
        yield wrap(f"Notes: {'; '.join(row['messages'])}.")
    if survey["official"] and not survey["disagrees"]:
        yield wrap(survey["official"])
    yield wrap(views.finding(row["population_id"], row["method"]))


def _one_line(views: Views, survey: Row, row: Row) -> str:
    if lack := _no_nation(row):
        return f"  {survey['label']}: {lack}"
    whose = "" if row["is_nation"] else f" in {population_name(row)}"
    parts = [f"TFR {_figure(row, 'tfr_observed', '.2f', with_interval=False)}{whose}"]
    if has_shares(row):
        first = [f"{determinant_label(name, row['exposure'])} {row[f'share_{name}']:.0f}%" for name in leaders(row)]
        parts.append(f"{listing(first)} {'tied' if first[1:] else 'leads'}")
    marks = {
        views.methods[row["method"]]["label"]: survey["source"] != "published",
        "no shares": not has_shares(row),
        "Ca assumed": has_shares(row) and row["ca_basis"] == "assumed",
        f"Ca {row['abortion_source']}": has_shares(row) and row["abortion_source"] in ("residual", "reported"),
        "abortion may be too low": has_shares(row) and row["low_abortion"],
        "fits badly": has_shares(row) and row["fits_badly"],
        (survey["official"] or "").partition(". ")[0].rstrip("."): survey["official"],
        SOURCES["simulated"]: survey["source"] == "simulated",
    }
    return f"  {survey['label']}: {'; '.join([*parts, *(mark for mark, applies in marks.items() if applies)])}"


def _in_full(views: Views, pairs: pl.DataFrame, said: list[str]) -> Iterator[str]:
    """Each pair's sentences, and those of its notes that are not yet `said`."""
    for row in pairs.iter_rows(named=True):
        method = f" Method: {views.methods[row['method']]['label']}." if row["implied_fecundity"] is not None else ""
        yield wrap(" ".join(row["finding"]) + method, "- ")
        if notes := [note for note in row["messages"] if note not in said]:
            yield wrap(f"Notes: {'; '.join(notes)}.", "  ")


def _trend(row: Row) -> str:
    if row["reliability"] == "suppress":
        return f"  {row['whose']}: not to be published"
    mark = _SIGNIFICANCE[row["tfr_is_significant"]]
    parts = [f"TFR {row['base_tfr']:.2f} to {row['tfr_observed']:.2f}{mark}"]
    parts += [f"{term_label(name, row['exposure'])} {row[name]:+z.2f}" for name in findings(row)]
    if row["implied_fecundity"] is not None and "implied_fecundity" not in row["unmeasured"]:
        mark = _SIGNIFICANCE[row["implied_fecundity_is_significant"] is not False]
        name = "residual, including abortion," if row["holds_abortion"] else "residual"
        parts.append(f"{name} {row['implied_fecundity']:+z.2f}{mark}")
    return f"  {row['whose']}: {'; '.join([*parts, *(row['method_briefs'] or [])])}"


def _differences(views: Views, is_one_country: bool, said: list[str]) -> Iterator[str]:
    changes = views.compared.of_nations.filter("is_latest", pl.col("source") != "published")
    if changes.height:
        yield "\nWhat changed" + ("" if is_one_country else ", in births per woman (the report has the notes)")
        longest = changes.unique("area", keep="first", maintain_order=True)
        yield from (
            _in_full(views, changes, said) if is_one_country else _first_lines(list(map(_trend, longest.to_dicts())))
        )
    if (asked := views.compared.by_headline_method(views.compared.asked)).height:
        newest = views.surveys.select("survey_id").join(asked, on="survey_id", maintain_order="left_right")
        shown = newest.unique("whose", keep="first", maintain_order=True)
        others = " (the report has them in the other surveys)" if shown.height < asked.height else ""
        yield f"\nThe comparisons that you asked for{others}"
        yield from _in_full(views, shown, said)


def _warnings(warnings: pl.DataFrame, surveys: int) -> Iterator[str]:
    if surveys == 1:
        yield "\nWarnings"
        yield from (wrap(message, "- ") for message in warnings["message"])
        return
    yield "\nWarnings (one of each kind, and how many surveys have it: the table data_quality has them all)"
    ranked = warnings.sort(pl.col("check_name").replace_strict(_RANKS, default=0), maintain_order=True)
    ranked = ranked.unique(["check_name", "survey_id"], keep="first", maintain_order=True)
    kinds = ranked.partition_by("check_name")
    in_full = _MOST_WARNINGS if surveys > _MOST_LINES else len(kinds)
    for rows in kinds[:in_full]:
        survey_id, message = rows["survey_id"][0], rows["message"][0]
        example = f"{survey_id}: {message}" if survey_id else message
        yield wrap(f"{rows['check_name'][0]} ({rows.height}){', as in' if rows.height > 1 else ':'} {example}", "- ")
    if others := [f"{rows['check_name'][0]} ({rows.height})" for rows in kinds[in_full:]]:
        yield wrap(f"Also: {', '.join(others)}.", "- ")


def _surveys(views: Views, headlines: list[tuple[Row, Row]]) -> Iterator[str]:
    """A line each. Of many, those that the countries' changes leave room for."""
    in_order = sorted(headlines, key=lambda pair: (pair[0]["country_name"], pair[0]["year"] or 0))
    room = _MOST_LINES
    if len(in_order) <= room:
        yield "\nSurveys"
    else:
        countries = views.surveys["country_name"].unique()
        yield f"\n{len(in_order)} surveys of {countries[0] if len(countries) == 1 else f'{len(countries)} countries'}"
        room -= views.compared.of_nations["area"].n_unique()
    if room > 0:
        yield from _first_lines([_one_line(views, *pair) for pair in in_order], room)


def _results(folder: Path, outputs: Sequence[str]) -> Iterator[str]:
    yield "\nResults"
    if "report" in outputs:
        yield f"  {folder / 'report.html'}  (open this first)"
    if "workbook" in outputs:
        yield f"  {folder / 'tables.xlsx'}"
    forms = [form for form in ("csv", "parquet") if form in outputs]
    yield f"  {folder / 'proxdet.duckdb'}" + (f", with its tables also in {listing(forms)} beside it" if forms else "")
    others = result_names([output for output in OUTPUTS if output not in outputs])
    if left := dict.fromkeys(name.partition("/")[0] for name in others if (folder / name).exists()):
        yield wrap(f"Not of this build, and left alone: results in {listing(left)}.")


def summary(views: Views, folder: Path, outputs: Sequence[str]) -> str:
    surveys = views.surveys.to_dicts()
    totals = views.totals.rows_by_key(["survey_id", "method"], named=True, include_key=True, unique=True)
    headlines = [(survey, totals[survey["survey_id"], survey["headline_method"]]) for survey in surveys]
    lines = list(_surveys(views, headlines)) if len(surveys) > 1 else []
    if (warnings := views.tables["data_quality"].filter(severity="warning")).height:
        lines += _warnings(warnings, len(surveys))
    lines += _results(folder, outputs)
    # Among several countries, none is the one to end on.
    is_one_country = len({survey["country_name"] for survey in surveys if survey["source"] != "simulated"}) <= 1
    if is_one_country:
        lines += _headline(views, *headlines[0])
    lines += _differences(views, is_one_country, headlines[0][1]["messages"] if is_one_country else [])
    return "\n".join(lines)
