"""The data-quality findings that need the file's own columns. The others are made in SQL."""

from collections.abc import Iterator

import polars as pl

from proxdet.errors import Row, finding
from proxdet.project import seed
from proxdet.surveys.variables import Variables

_RESPONDENT = ("v001", "v002", "v003")


def unknown_codes(women: pl.DataFrame, sources: dict[str, str], labelled_methods: list[float]) -> Iterator[Row]:
    for row in seed("dhs_variables"):
        variable = row["variable"]
        if not row["known_codes"] or variable not in sources:
            continue
        spans = [[int(end) for end in span.split("-")] for span in row["known_codes"].split()]
        known = [code for span in spans for code in range(span[0], span[-1] + 1)]
        known += map(int, labelled_methods if variable == "v312" else [])
        odd = women[variable].filter(~women[variable].is_in(known))
        if len(odd):
            effect = "count as use of another method" if variable == "v312" else "count as no answer"
            message = (
                f"{sources[variable]} ({row['meaning']}) has unknown codes for {len(odd):,} women: "
                f"{', '.join(map(str, odd.unique().sort()[:10]))}. They {effect}. If they mean something else, "
                "map them under `codes` in a config file."
            )
            yield finding("unknown_codes", "warning", message, len(odd))


def missing_answers(women: pl.DataFrame) -> Iterator[Row]:
    """Blanks in the variables for which a blank is read as a no."""
    in_union = women["v502"] == 1
    for variable, blank, effect in (
        ("v502", women["v502"].is_null() | (women["v502"] == 9), "not in a union"),
        ("v312", in_union & (women["v312"].is_null() | (women["v312"] >= 98)), "using no method"),
    ):
        if women[variable].count() and (count := int(blank.sum())):
            severity = "warning" if count > 0.01 * women.height else "info"
            yield finding(
                "missing_answers", severity, f"{count:,} women have no {variable} and count as {effect}.", count
            )


def missing_variables(present: set[str], local_names: dict[str, str]) -> Iterator[Row]:
    """`local_names` holds the country-specific variables that this round should have."""
    for row in seed("dhs_variables"):
        variable = row["variable"]
        if row["adds"] and variable not in present and (row["role"] != "local" or variable in local_names):
            name = local_names.get(variable, variable)
            message = f"{name} ({row['meaning']}) is absent or empty. It would add {row['adds']}."
            yield finding("missing_variable", "warning", message)


def duplicate_respondents(variables: Variables, counted: pl.Series) -> Iterator[Row]:
    if "caseid" in variables and (ids := variables.texts("caseid")).count():
        names, frame = ["caseid"], ids.to_frame()
    elif all(name in variables for name in _RESPONDENT):
        # Cluster numbers can start again in each region.
        names = [name for name in ("v024", *_RESPONDENT) if name in variables]
        frame = pl.DataFrame({name: variables.keys(name) for name in names})
    else:
        return
    frame = frame.filter(counted).drop_nulls()
    if repeats := frame.height - frame.n_unique():
        message = (
            f"{repeats:,} rows repeat another row's {', '.join(names)}. Every row was counted: "
            "if they are the same women, remove the copies."
        )
        yield finding("duplicate_respondents", "warning", message, repeats)


def short_birth_histories(women: pl.DataFrame, births: pl.DataFrame, columns: int) -> Iterator[Row]:
    """A woman whose every b3 column is a recent birth may have more recent births in columns not exported."""
    full = births.group_by("woman_key").agg(pl.len(), earliest=pl.min("b3")).filter(pl.col("len") == columns)
    at_risk = full.join(women.select("woman_key", "v008", "v201"), on="woman_key").filter(
        pl.col("v008") - pl.col("earliest") <= 36, pl.col("v201").fill_null(columns + (columns < 3)) > columns
    )
    if at_risk.height:
        message = (
            f"The birth history stops at b3_{columns:02}, and {at_risk.height:,} women may have further births in "
            "the last three years, so fertility may be too low. Export every b3 column."
        )
        yield finding("short_birth_history", "warning", message, at_risk.height)
