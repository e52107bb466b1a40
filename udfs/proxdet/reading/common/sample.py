"""The sample design: weights, clusters, strata and all-women factors."""

from itertools import product

import polars as pl

from proxdet.errors import ProxdetError, Row, did_you_mean
from proxdet.project import seed_column
from proxdet.reading.decoding.columns import Columns
from proxdet.reading.draft import Draft
from proxdet.reading.formats.names import variable_name


def checked_weights(columns: Columns, name: str, weights: pl.Series) -> pl.Series:
    if (negative := weights < 0).any():
        columns.refuse(name, weights.filter(negative)[0], "A weight cannot be negative. Correct it.", negative)
    return weights


def _named(columns: Columns, setting: str) -> list[str]:
    """The columns of the setting `cluster` or `strata`."""
    names = given if isinstance(given := getattr(columns.entry, setting), list) else []
    for name in names:
        if variable_name(name) not in columns:
            advice = did_you_mean(name, columns.names)
            raise ProxdetError(f"{columns.table.name} has no column {name!r}, which `{setting}` names. {advice}")
    return [variable_name(name) for name in names]


def named_design(columns: Columns) -> list[str]:
    """The columns that the settings name for the sample's design."""
    return [*_named(columns, "cluster"), *_named(columns, "strata")]


def _joint_keys(columns: Columns, names: list[str]) -> pl.Series:
    parts = pl.DataFrame({name: columns.keys(name) for name in names})
    return parts.select(
        pl.when(pl.all_horizontal(pl.all().is_not_null())).then(pl.struct(names).rank("dense"))
    ).to_series()


def read_strata(columns: Columns, usual: list[str], counted: pl.Series, draft: Draft) -> pl.Series | None:
    """If they are asked for: the columns that `strata` names, else the first usual one with the fewest gaps."""
    if not columns.entry.strata:
        return None
    if not (names := _named(columns, "strata")):
        # A column that a survey does not use may hold one number throughout.
        choices = {name: columns.keys(name).filter(counted) for name in usual if name in columns}
        used = [name for name, keys in choices.items() if keys.drop_nulls().n_unique() > 1]
        if not used:
            places = ", ".join(map(draft.name, ("region", "residence")))
            raise ProxdetError(
                f"{columns.table.name} has no strata: {' and '.join(usual)} {'are' if usual[1:] else 'is'} absent, "
                "blank or the same for all. Name the columns that the survey's report gives for its design, which are "
                f"often region and residence, in a config file: surveys: [{{path: ..., strata: [{places}]}}]. "
                "`strata: false` there leaves this survey's errors unstratified."
            )
        names = [min(used, key=lambda name: choices[name].null_count())]
    draft.describe(strata="+".join(map(columns.heading, names)))
    return _joint_keys(columns, names)


def _name_clusters(name: str, draft: Draft) -> None:
    draft.set(names={**draft.survey.names, "cluster": name})


def read_clusters(columns: Columns, usual: list[str], counted: pl.Series, draft: Draft) -> pl.Series:
    """From the setting `cluster`, else from the first of the usual columns that has the fewest gaps."""
    if named := _named(columns, "cluster"):
        _name_clusters("+".join(named), draft)
        return _joint_keys(columns, named)
    choices = {name: columns.keys(name) for name in usual if name in columns}
    # A column that a survey does not use may be filled with 0.
    used = [name for name, keys in choices.items() if keys.n_unique() > 1 or columns.ids(name)[0] != "0"] or choices
    if not used:
        _name_clusters(" or ".join(usual), draft)
        return pl.repeat(None, len(counted), dtype=pl.Int32, eager=True)
    _name_clusters(name := min(used, key=lambda name: choices[name].filter(counted).null_count()), draft)
    if name != usual[0]:
        message = f"{usual[0]} (primary sampling unit) is absent or has gaps, so {name} gives the clusters."
        draft.note("cluster_variable", message)
    return choices[name]


def scaled_factors(columns: Columns, name: str, stored: pl.Series) -> pl.Series:
    """All-women factors near 1, whether stored as 100 or as 1.00. Blank and 0 are null, which means 1."""
    stored = stored.replace(0, None)
    factors = stored / 100 if (stored.quantile(0.25) or 0) >= 50 else stored
    if (low := factors < 0.999).any():
        problem = "An all-women factor is 100 or more, or 1.00 or more, on one scale throughout. Correct it."
        columns.refuse(name, stored.filter(low)[0], problem, low)
    return factors


def choose_factors(factors: dict[str, pl.Series], rules: list[Row], by: list[str], draft: Draft) -> pl.Expr:
    """The column all_women_factors, and in the draft which of them each kind of population takes.

    That is the factor made for it, else for its dimension, else for its area, by `rules` in the form of
    seeds/dhs/all_women_factors.csv. Where the file lacks that one, it is the first that the file has.
    """
    draft.describe(ever_married=any((factor > 1).any() for factor in factors.values()))
    if not draft.description.ever_married:
        return pl.lit(None)
    factors = {name: factor for name, factor in factors.items() if factor.count()}
    present, dimensions = list(factors), ["total", *seed_column("dimensions", "dimension"), *by]
    for level, dimension in product(("national", "region", "district"), dimensions):
        fitting = [r for r in rules if r["area_level"] in (level, "any") and r["dimension"] in (dimension, "any")]
        rule = min(fitting, key=lambda rule: (rule["dimension"] == "any", rule["area_level"] == "any"))
        factor = rule["variable"] if rule["variable"] in present else present[0]
        is_exact = rule["is_exact"] == "true" and factor == rule["variable"]
        choice = {"factor_position": present.index(factor) + 1, "approximate_factor": None if is_exact else factor}
        draft.add(factor_choices=[{"area_level": level, "dimension": dimension} | choice])
    return pl.concat_list(map(pl.lit, factors.values()))
