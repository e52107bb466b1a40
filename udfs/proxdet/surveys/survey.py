"""Reads a DHS women's file into the input layer, taking only the columns that the model needs."""

import re
from dataclasses import dataclass, field

import polars as pl

from proxdet.errors import NotASurveyError, ProxdetError, did_you_mean, finding
from proxdet.formats.table import Table
from proxdet.project import seed, seed_column
from proxdet.runner.input_layer import ALL_WOMEN_FACTORS, Survey
from proxdet.settings.schema import SurveyFile
from proxdet.surveys import checks, groups, sample
from proxdet.surveys.identity import identify, read_recode
from proxdet.surveys.names import variable_name
from proxdet.surveys.recognition import WOMENS_FILE, birth_columns, require_womens_file
from proxdet.surveys.variables import Variables

_UNMET_NEED = ("v626a", "v626", "v624")


def _standard(*kinds: str) -> list[str]:
    """The standard variables of these kinds, apart from the birth history."""
    rows = seed("dhs_variables")
    return [r["variable"] for r in rows if r["kind"] in kinds and r["role"] != "local" and r["variable"][0] != "b"]


@dataclass
class _Local:
    """Country-specific variables by our name: the column to read, and the column that the round should have."""

    columns: dict[str, str] = field(default_factory=dict)
    expected: dict[str, str] = field(default_factory=dict)


def _find_local(variables: Variables, entry: SurveyFile, survey: Survey) -> _Local:
    mapped = {variable_name(name) for name in entry.columns}
    local = _Local({name: name for name in seed_column("local_variables", "variable") if name in mapped})
    for row in seed("local_variables"):
        variable, column, pattern = row["variable"], row["file_variable"], row["label_must_match"]
        if row["recode"] not in (survey.about["recode"], "any") or variable in local.columns:
            continue
        if not pattern:
            local.expected[variable] = column
        if column not in variables:
            continue
        if column in mapped or re.search(pattern, variables.label(column), re.IGNORECASE):
            local.columns[variable] = column
        else:
            message = (
                f"{column} was not used: its label ({variables.label(column) or 'none'}) does not confirm that it is "
                f"{variable} in this round. If it is, say so in a config file: columns: {{{variable}: {column}}}"
            )
            survey.findings.append(finding("unconfirmed_variable", "warning", message))
    return local


def _check_mapping(entry: SurveyFile, known: list[str]) -> None:
    for name in (*entry.columns, *entry.codes):
        if variable_name(name) not in known and not re.fullmatch(r"b(3|19)_\d\d", variable_name(name)):
            raise ProxdetError(
                f"{entry.path}: the settings map {name!r}, which proxdet does not read. {did_you_mean(name, known)}"
            )


def _read_births(variables: Variables, keys: pl.Series) -> pl.DataFrame:
    parts = []
    for column in birth_columns(variables):
        age = column.replace("b3", "b19")
        part = pl.DataFrame({"woman_key": keys, "b3": variables.numbers(column, "b3_01")})
        ages = variables.numbers(age, "b19_01") if age in variables else pl.lit(None, pl.Int32)
        parts.append(part.with_columns(b19=ages).drop_nulls("b3"))
    return pl.concat(parts)


def _read_answers(variables: Variables, sources: dict[str, str]) -> pl.DataFrame:
    """Every coded variable, null where the file lacks it."""
    read = {"v005": sample.read_weights(variables)} | sample.read_factors(variables)
    for variable, column in sources.items():
        if variable not in ("v005", "district", *ALL_WOMEN_FACTORS):
            read[variable] = variables.numbers(column, variable)
    absent = {*_standard("integer", "number"), *seed_column("local_variables", "variable")} - read.keys()
    return pl.DataFrame(read).with_columns(pl.lit(None, pl.Int32).alias(name) for name in sorted(absent))


def _require_values(name: str, women: pl.DataFrame, births: pl.DataFrame) -> None:
    if women.is_empty():
        raise ProxdetError(f"{name} is empty: it has a header and no rows. Export it again.")
    for variable, has_values in (
        ("v005", (women["v005"] > 0).any()),
        ("v008", women["v008"].count()),
        ("v011", women["v011"].count()),
        ("b3_01", births.height),
    ):
        if not has_values:
            raise ProxdetError(f"{name}: {variable} is empty or 0 for every woman. Export it again with its values.")
    ages = ((women["v008"] - women["v011"]) // 12).filter(women["v005"] > 0)
    if not ages.is_between(15, 49).any():
        raise ProxdetError(
            f"{name}: v008 and v011 put no woman between 15 and 49. Both must be century-month codes "
            "(12 x years since 1900 + month). Export the dates as DHS codes them."
        )


def _read_groups(variables: Variables, local: _Local, by: list[str], survey: Survey) -> dict[str, pl.Series | pl.Expr]:
    absent = pl.lit(None, pl.Int32)
    columns: dict[str, pl.Series | pl.Expr] = {"region": absent, "district": absent}
    if "v024" in variables:
        regions, names = groups.read_regions(variables, survey)
        columns["region"] = regions
        if "district" in local.columns:
            columns["district"] = groups.read_districts(variables, local.columns["district"], regions, names, survey)
    codes = [groups.read_dimension(variables, name, survey) for name in by]
    lists = [absent if positions is None else pl.lit(positions) for positions in codes]
    return columns | {"by_codes": pl.concat_list(lists) if by else pl.lit(None, pl.List(pl.Int32))}


def read_survey(table: Table, entry: SurveyFile, by: list[str], stem: str = "survey") -> Survey:
    variables = Variables(table, entry)
    require_womens_file(variables)
    wanted = [
        *_standard("text", "id", "category", "integer", "number"),
        *(name for name in variables.names if re.fullmatch(r"b(3|19)_\d\d", name)),
        *seed_column("local_variables", "file_variable"),
        *sample.cluster_variables(variables, entry),
        *by,
    ]
    _check_mapping(entry, wanted + seed_column("local_variables", "variable"))
    variables.load([*wanted, *map(variable_name, entry.columns)])

    weights, interviews = sample.read_weights(variables), variables.numbers("v008")
    keys = pl.int_range(len(weights), dtype=pl.Int32, eager=True)
    births = _read_births(variables, keys)
    required = pl.DataFrame({"v005": weights, "v008": interviews, "v011": variables.numbers("v011")})
    _require_values(table.name, required.filter(pl.any_horizontal(pl.all().is_not_null())), births)
    counted = (weights > 0).fill_null(False)
    survey = identify(table.name, entry, stem, read_recode(variables, entry), interviews.filter(counted).drop_nulls())

    local = _find_local(variables, entry, survey)
    sources = {name: name for name in _standard("integer", "number") if name in variables} | local.columns
    answers = _read_answers(variables, sources)
    has_answers = answers.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
    unmet_need = next((name for name in _UNMET_NEED if answers[name].count()), _UNMET_NEED[0])
    foods = [name for name in sources if re.fullmatch(r"v41[124][a-z]?", name)]
    women = answers.with_columns(
        woman_key=keys,
        cluster_key=sample.read_clusters(variables, entry, counted, survey),
        unmet_need=pl.col(unmet_need),
        given_food=pl.any_horizontal(False, *(pl.col(name).eq_missing(1) for name in foods)),
        **_read_groups(variables, local, by, survey),
    ).filter(has_answers)
    if "mv001" in variables and (women["v502"] == 1).all() and women["v502"].count():
        raise NotASurveyError(f"{table.name} is a couples' file, which holds only women in a union. {WOMENS_FILE}")

    present = {name for name in sources if women[name].count()} | {
        name for name in ALL_WOMEN_FACTORS if name in variables
    }
    for name, is_present in (
        ("v000", survey.about["recode"]),
        ("v024", women["region"].count()),
        ("v626a", women["unmet_need"].count()),
        ("b19", births["b19"].count()),
        ("foods", present.intersection(foods)),
    ):
        present |= {name} if is_present else set()
    survey.about["variables"] = sorted(present)
    survey.labels += [
        {"variable": "v312", "code": int(code), "label": label} for code, label in variables.method_labels.items()
    ]
    sample.settle_sample_type(variables, women, survey)
    in_sample = women.filter(pl.col("v005") > 0) if not counted.all() else women
    short_histories = list(checks.short_birth_histories(in_sample, births, len(birth_columns(variables))))
    survey.about["assumptions"] += ["the birth history is cut short: fertility may be too low"] * len(short_histories)
    survey.findings += [
        *table.findings,
        *checks.missing_variables(present, local.expected),
        *checks.unknown_codes(in_sample, sources, list(variables.method_labels)),
        *checks.missing_answers(in_sample),
        *checks.duplicate_respondents(variables, counted),
        *short_histories,
    ]
    survey.women, survey.births = women, births
    return survey
