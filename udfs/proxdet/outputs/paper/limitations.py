"""The section Limitations, from the flags and findings of the build."""

from collections.abc import Iterator

import polars as pl

from proxdet.constants import with_constants
from proxdet.errors import Row
from proxdet.outputs.content.wording import capital, listing, population_name
from proxdet.outputs.paper.cells import as_ranges, sentence
from proxdet.outputs.paper.parts import Heading, Paragraph, Part, paragraph
from proxdet.outputs.paper.references import without_details
from proxdet.outputs.paper.results import opposed_terms
from proxdet.outputs.paper.scope import Scope
from proxdet.project import seed

_MOST_NAMES = 6
# Findings and flags that another sentence says too, or that are about the build and not the data.
_SAID_ELSEWHERE = (
    "no_abortion_figure",
    "small_sample",
    "implied_fecundity",
    "setting_unused",
    "simulated",
    "indicator_needed",
    "file_passed_over",
    "missing_variable",
    "abortion_not_measured",
    "no_sampling_errors",
    "area_without_shape",
    "shape_without_area",
)


def _whose(scope: Scope, rows: list[Row]) -> str:
    """Nothing, where it is every population that is shown."""
    ids = {row["population_id"] for row in rows}
    shown = [row for row in scope.populations if row["reliability"] != "suppress"]
    whole_rounds = [
        name
        for name in scope.ids
        if (own := {row["population_id"] for row in shown if row["survey_id"] == name}) and own <= ids
    ]
    if whole_rounds == scope.ids:
        return ""
    groups = dict(scope.views.names.select("population_id", "group").iter_rows())
    others = [row for row in scope.populations if row["population_id"] in ids and row["survey_id"] not in whole_rounds]
    names = [
        (row["area_level"] == "national" and groups[row["population_id"]]) or population_name(row) for row in others
    ]
    names = [f"{len(names)} of the populations shown"] if len(names) > _MOST_NAMES else names
    when = f" in {scope.in_rounds(row['survey_id'] for row in others)}" if others and scope.ids[1:] else ""
    parts = [*([scope.in_rounds(whole_rounds)] if whole_rounds else []), *([listing(names) + when] if names else [])]
    return f" This applies to {', and to '.join(parts)}."


def _flagged(scope: Scope) -> Iterator[str]:
    """Each warning once, with the populations that have it. Of a suppressed population, only that it is."""
    warnings = scope.flags.filter(pl.col("code") != "simulated", severity="warning")
    messages = warnings.select("population_id", "code", "message").rows_by_key("population_id")
    found: dict[str, dict[str, list[Row]]] = {}
    for row in scope.populations:
        for code, message in messages.get(row["population_id"], []):
            if row["reliability"] != "suppress" or message in row["messages"]:
                found.setdefault(code, {}).setdefault(message, []).append(row)
    for by_message in found.values():
        wordings: dict[str, list[Row]] = {}
        for message, merged in as_ranges(by_message).items():
            wordings.setdefault(merged, []).extend(by_message[message])
        # A flag may still have a wording for each population. The totals' stand for the rest.
        total_ids = {row["population_id"] for row in scope.totals}
        of_totals = [text for text, rows in wordings.items() if any(row["population_id"] in total_ids for row in rows)]
        shown = of_totals or list(wordings)[:1]
        others = sum(len(rows) for text, rows in wordings.items() if text not in shown)
        texts = [sentence(without_details(text)) + _whose(scope, wordings[text]) for text in shown]
        yield " ".join([*texts, *([f"The notes to the tables say the like of {others} more."] if others else [])])


def _findings(scope: Scope) -> Iterator[str]:
    table = scope.views.tables["data_quality"].filter(
        ~pl.col("check_name").is_in([*_SAID_ELSEWHERE, *scope.flags["code"].unique()]),
        ~pl.col("check_name").str.contains("^(boundaries|scenario)"),
        severity="warning",
    )
    for kind in table.partition_by("check_name"):
        # What to do about a warning is advice to the author.
        kind = kind.with_columns(pl.col("message").str.replace(r" Likely causes.*", ""))
        said = kind.group_by("message", maintain_order=True).agg("survey_id").iter_rows()
        yield " ".join(f"In {scope.in_rounds(ids)}: {text}" if scope.ids[1:] else text for text, ids in said)


def _of_rows(scope: Scope) -> Iterator[str]:
    """Warnings on an interval or a comparison, which the tables put beside it."""
    pairs = (*scope.changes, *scope.area_changes, *(row for rounds in scope.differentials for row in rounds))
    found = {
        text for row in (*scope.populations, *pairs) if row["reliability"] != "suppress" for text in row["own"] or []
    }
    for flag in seed("flag_wording"):
        text = with_constants(flag["wording"]).replace("{}", "")
        if text in found and flag["severity"] == "warning" and flag["code"] not in _SAID_ELSEWHERE:
            yield f"{sentence(text)} The notes to the tables say where."


def _general(scope: Scope) -> Iterator[str]:
    pairs = [*scope.changes, *scope.area_changes, *(row for rounds in scope.differentials for row in rounds)]
    codes = {code for row in scope.populations for code in row["codes"] or []}
    sampled = scope.sampled
    without = [survey["survey_id"] for survey in scope.rounds if survey not in sampled]
    opposed = opposed_terms(scope)
    ranks = (
        scope.totals
        and scope.totals[-1]["reliability"] != "suppress"
        and scope.totals[-1]["population_id"] in scope.views.rankings
    )
    sizes = any(row["method_notes"] for row in scope.leading_pairs)
    statements = {
        "The data are simulated, so nothing here is a finding about real people.": scope.is_simulated,
        "The model is an accounting of fertility, and does not establish causes.": True,
        "Fertility is measured over a period before the interview, but unions and contraceptive use at the interview "
        "itself.": any(survey["window_months"] for survey in scope.rounds),
        "The abortion rates are estimates from outside the surveys, and the share of abortion is no better than they "
        "are.": "ca_from_rate" in codes,
        "Where Ca is assumed to be 1, the shares of the other determinants are overstated.": "ca_assumed" in codes,
        "Where the contribution of abortion is not measured, we cannot say what part it played.": any(
            "abortion" in row["unmeasured"] for row in pairs
        ),
        "Standard errors that ignore the strata tend to be too large.": any(not row["strata"] for row in sampled),
        f"We have no sampling errors{f' for {scope.in_rounds(without)}' if sampled and without else ''}, so small "
        "differences may be due to chance.": without,
        "Which determinant has the largest inhibiting effect depends on the method.": ranks,
        "The size of some contributions depends on the method.": sizes and not opposed,
        f"The direction of the contribution depends on the method for {listing(opposed or [''])}.": opposed,
    }
    return (capital(statement) for statement, applies in statements.items() if applies)


def limitations(scope: Scope) -> Iterator[Part]:
    specific = [*_flagged(scope), *_of_rows(scope), *_findings(scope)]
    yield Heading("Limitations", 1)
    yield paragraph(*_general(scope), "The following also bear on these estimates." if specific else None)
    yield from (Paragraph(text, "List Bullet") for text in specific)
