"""The sample design: weights, clusters and all-women factors."""

import polars as pl

from proxdet.errors import ProxdetError, did_you_mean, finding
from proxdet.project import seed_row
from proxdet.reading.dhs.names import variable_name
from proxdet.reading.dhs.variables import Variables
from proxdet.reading.layer import ALL_WOMEN_FACTORS, Survey
from proxdet.settings.schema import SurveyFile


def read_weights(variables: Variables) -> pl.Series:
    """Weights near 1, whether or not they were already divided by a million."""
    weights = variables.numbers("v005")
    if (negative := weights < 0).any():
        variables.refuse("v005", weights.filter(negative)[0], "A weight cannot be negative. Correct it.", negative)
    return weights / 1e6 if (weights >= 10_000).any() else weights


def cluster_variables(variables: Variables, entry: SurveyFile) -> list[str]:
    for name in entry.cluster:
        if variable_name(name) not in variables:
            mend = did_you_mean(name, variables.names)
            raise ProxdetError(f"{variables.table.name} has no column {name!r}, which `cluster` names. {mend}")
    return [variable_name(name) for name in entry.cluster]


def read_clusters(variables: Variables, entry: SurveyFile, counted: pl.Series, survey: Survey) -> pl.Series:
    """Dense keys from 1. Women without a cluster share one, and a finding says so."""
    if named := cluster_variables(variables, entry):
        parts = pl.DataFrame({name: variables.keys(name) for name in named})
        keys = parts.select(pl.when(pl.all_horizontal(pl.all().is_not_null())).then(pl.struct(named).rank("dense")))
        return _fill_gaps(keys.to_series(), "+".join(named), counted, survey)
    choices = {name: variables.keys(name) for name in ("v021", "v001") if name in variables}
    if len(choices) == 2 and choices["v021"].n_unique() == 1 and variables.texts("v021")[0] in ("0", "0.0"):
        del choices["v021"]
    if not choices:
        return _fill_gaps(pl.repeat(None, len(counted), dtype=pl.Int32, eager=True), "v021 or v001", counted, survey)
    name = min(choices, key=lambda name: choices[name].filter(counted).null_count())
    if name == "v001":
        message = "v021 (primary sampling unit) is absent or has gaps, so v001 gives the clusters."
        survey.findings.append(finding("cluster_variable", "info", message))
    return _fill_gaps(choices[name], name, counted, survey)


def _fill_gaps(keys: pl.Series, name: str, counted: pl.Series, survey: Survey) -> pl.Series:
    if gaps := keys.filter(counted).null_count():
        message = (
            f"{gaps:,} women have no cluster ({name}) and count as one cluster. Standard errors need the "
            "clusters: export that variable, or set `cluster` in a config file."
        )
        survey.findings.append(finding("missing_cluster", "warning", message, gaps))
    return keys.fill_null(0).rank("dense").cast(pl.Int32)


def read_factors(variables: Variables) -> dict[str, pl.Series]:
    """All-women factors near 1, whether stored as 100 or as 1.00. Blank and 0 stay null, which means 1."""
    factors = {}
    for name in ALL_WOMEN_FACTORS:
        if name not in variables:
            continue
        stored = variables.numbers(name).replace(0, None)
        if stored.is_null().all():
            continue
        factors[name] = stored / 100 if stored.drop_nulls().quantile(0.25) >= 50 else stored  # type: ignore[operator]
        if (low := factors[name] < 0.999).any():
            problem = "An all-women factor is 100 or more, or 1.00 or more, on one scale throughout. Correct it."
            variables.refuse(name, stored.filter(low)[0], problem, low)
    return factors


def settle_sample_type(variables: Variables, women: pl.DataFrame, survey: Survey) -> bool:
    """Whether the sample is declared to be of ever-married women. Without its factors it is refused or flagged."""
    survey.about["ever_married"] = any((women[name] > 1).any() for name in ALL_WOMEN_FACTORS)
    if survey.about["ever_married"]:
        return True
    declared = bool((women["v020"] == 1).any())
    if declared and not any(name in variables for name in ALL_WOMEN_FACTORS):
        raise ProxdetError(
            f"{variables.table.name} is a sample of ever-married women (v020 is 1) but lacks awfactt, the all-women "
            "factor, so fertility would come out far too high. Export it again with the awfact variables."
        )
    by_round = seed_row("survey_rounds", "recode", survey.about["recode"]).get("ever_married") == "true"
    if not (declared or (by_round and not (women["v502"] == 0).any())):
        return False
    message = (
        "The sample holds only ever-married women, but no all-women factor (awfactt) is above 100. "
        "Fertility and Cm are then too high. Export the file again with the awfact variables."
    )
    survey.findings.append(finding("no_all_women_factor", "warning", message))
    survey.flag("no_all_women_factor")
    return True
