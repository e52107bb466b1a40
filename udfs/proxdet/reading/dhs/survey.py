"""Reads a DHS women's file into the input layer, taking only the columns that the model needs."""

import re

import polars as pl

from proxdet.errors import NotASurveyError, ProxdetError, did_you_mean
from proxdet.project import seed, seed_column
from proxdet.reading import groups
from proxdet.reading.checks import asked, records, selection
from proxdet.reading.checks.coverage import settle_coverage
from proxdet.reading.dhs import checks, sample
from proxdet.reading.dhs.downloads import WOMENS_FILE
from proxdet.reading.dhs.identity import identify, read_recode
from proxdet.reading.dhs.local import Local, find_local
from proxdet.reading.dhs.names import variable_name
from proxdet.reading.dhs.recognition import birth_columns, require_womens_file
from proxdet.reading.dhs.renumbering import check_codes
from proxdet.reading.dhs.variables import Variables
from proxdet.reading.formats.table import Table
from proxdet.reading.layer import ALL_WOMEN_FACTORS, Survey
from proxdet.settings.schema import SurveyFile

_UNMET_NEED = ("v626a", "v626", "v624")
_FOODS = [row["variable"] for row in seed("dhs_variables") if row["role"] == "food"]


def _standard(*kinds: str) -> list[str]:
    """The standard variables of these kinds, apart from the birth history."""
    rows = seed("dhs_variables")
    return [r["variable"] for r in rows if r["kind"] in kinds and r["role"] != "local" and r["variable"][0] != "b"]


def _load(variables: Variables, entry: SurveyFile, by: list[str]) -> None:
    wanted = [
        *_standard("text", "id", "category", "integer", "number"),
        *(name for name in variables.names if re.fullmatch(r"b(3|19)_\d\d", name)),
        *seed_column("local_variables", "file_variable"),
        *sample.cluster_variables(variables, entry),
        *by,
    ]
    known = wanted + seed_column("local_variables", "variable")
    for name in (*entry.columns, *entry.codes):
        if variable_name(name) not in known and not re.fullmatch(r"b(3|19)_\d\d", variable_name(name)):
            raise ProxdetError(
                f"{entry.path}: the settings map {name!r}, which proxdet does not read. {did_you_mean(name, known)}"
            )
    variables.load([*wanted, *map(variable_name, entry.columns)])


def _require_values(name: str, rows: pl.DataFrame) -> None:
    if rows.is_empty():
        raise ProxdetError(f"{name} is empty: it has a header and no rows. Export it again.")
    for column in rows.iter_columns():
        if not (column > 0).any():
            raise ProxdetError(f"{name}: {column.name} is empty or 0 for every woman. Export it again with its values.")
    if not rows.select((records.AGE_BY_DATES.is_between(15, 49) & (pl.col("v005") > 0)).any()).item():
        raise ProxdetError(
            f"{name}: v008 and v011 put no woman between 15 and 49. Both must be century-month codes "
            "(12 x years since 1900 + month). Export the dates as DHS codes them."
        )


def _settle_rows(variables: Variables) -> pl.Series:
    """Each row's reason for being left out, if any. A row with no weight or no possible dates then reads as blank."""
    name = variables.table.name
    rows = pl.DataFrame({"v005": sample.read_weights(variables)} | {n: variables.numbers(n) for n in ("v008", "v011")})
    is_blank = rows.select(pl.all_horizontal(pl.all().is_null())).to_series()
    is_blank = is_blank & variables.blank_rows() if is_blank.any() else is_blank
    _require_values(name, rows.filter(~is_blank))
    selection.refuse_appended_rounds(name, rows.filter(records.AGE_BY_DATES.is_between(10, 69))["v008"])
    reasons = records.reasons_to_leave_out(rows)
    variables.keep(reasons.is_null() | (reasons == "weight 0"))
    variables.findings += records.left_out(reasons.filter(~is_blank))
    return reasons


def _read_answers(variables: Variables, sources: dict[str, str], recode: str | None) -> pl.DataFrame:
    """Every coded variable, null where the file lacks it."""
    read = {"v005": sample.read_weights(variables)} | sample.read_factors(variables)
    for variable, column in sources.items():
        if variable not in ("v005", "district", *ALL_WOMEN_FACTORS):
            read[variable] = variables.numbers(column, variable, recode)
    absent = {*_standard("integer", "number"), *seed_column("local_variables", "variable")} - read.keys()
    answers = pl.DataFrame(read).with_columns(pl.lit(None, pl.Int32).alias(name) for name in sorted(absent))
    return answers.with_columns(
        woman_key=pl.int_range(pl.len(), dtype=pl.Int32),
        age=pl.when(pl.col("v012").is_between(10, 69)).then("v012").otherwise(records.AGE_BY_DATES),
        unmet_need=pl.col(next((name for name in _UNMET_NEED if answers[name].count()), _UNMET_NEED[0])),
        # Some phases count times or days.
        given_food=pl.any_horizontal(
            False, *(pl.col(f).is_between(1, 7).fill_null(False) for f in _FOODS if f in read)
        ),
    )


def _read_births(variables: Variables, women: pl.DataFrame, counted: pl.Series) -> tuple[pl.DataFrame, pl.DataFrame]:
    """The births of the women who count, and the women with what the checks need of their births."""
    dates = {column: variables.numbers(column, "b3_01") for column in birth_columns(variables)}
    parts, mothers = [], women.select("woman_key", "v008", "v011")
    for column, months in dates.items():
        age = column.replace("b3", "b19")
        ages = variables.numbers(age, "b19_01") if age in variables and months.count() else pl.lit(None, pl.Int32)
        parts.append(mothers.with_columns(b3=months, b19=ages).filter(months.is_not_null() & counted))
    births = pl.concat(parts).select(
        "woman_key", "b3", "b19", months_ago=pl.col("v008") - pl.col("b3"), mothers_months=pl.col("b3") - pl.col("v011")
    )
    if births.is_empty():
        raise ProxdetError(
            f"{variables.table.name}: b3_01 is empty for every woman. Export it again with its values, and with the "
            "women who have had a birth."
        )
    history = [pl.lit(months) for months in dates.values() if months.count()]
    return births, women.with_columns(
        births=pl.sum_horizontal(months.is_not_null() for months in history),
        birth_dates=pl.sum_horizontal(history),
        last_child_months=pl.col("v008") - pl.max_horizontal(history),
        first_child_months=pl.col("v008") - pl.min_horizontal(history),
    )


def _read_groups(variables: Variables, local: Local, by: list[str], survey: Survey) -> dict[str, pl.Series | pl.Expr]:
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


def _present(variables: Variables, women: pl.DataFrame, births: pl.DataFrame, survey: Survey) -> set[str]:
    """The variables that hold a value."""
    present = {name for name in seed_column("dhs_variables", "variable") if name in women and women[name].count()}
    others = {
        "v000": survey.about["recode"],
        "v024": women["region"].count(),
        "v626a": women["unmet_need"].count(),
        "b19": births["b19"].count(),
        "foods": present.intersection(_FOODS),
    }
    return (
        present | {name for name in ALL_WOMEN_FACTORS if name in variables} | {n for n, held in others.items() if held}
    )


def read_survey(table: Table, entry: SurveyFile, by: list[str], stem: str = "survey") -> Survey:
    variables = Variables(table, entry)
    require_womens_file(variables)
    _load(variables, entry, by)
    counted = _settle_rows(variables).is_null()
    recode = read_recode(variables, entry)
    survey = identify(table.name, entry, stem, recode, variables.numbers("v008").filter(counted))

    local = find_local(variables, entry, survey)
    sources = {name: name for name in _standard("integer", "number") if name in variables} | local.columns
    births, women = _read_births(variables, _read_answers(variables, sources, recode), counted)
    women = women.with_columns(
        cluster_key=sample.read_clusters(variables, entry, counted, survey),
        **_read_groups(variables, local, by, survey),
    )
    weights, women = women.select("region", "v005"), women if counted.all() else women.filter(counted)
    if "mv001" in variables and (women["v502"] == 1).all() and women["v502"].count():
        raise NotASurveyError(f"{table.name} is a couples' file, which holds only women in a union. {WOMENS_FILE}")

    survey.findings += check_codes(variables, women, sources)
    is_ever_married = sample.settle_sample_type(variables, women, survey)
    present, as_read = _present(variables, women, births, survey), women
    women = asked.settle_blanks(women, survey)
    selection.refuse_selections(table.name, as_read.with_columns(women["v502"]), is_ever_married)
    settle_coverage(women, weights, variables.value_labels("v024") if "v024" in variables else {}, survey)
    checks.short_birth_histories(women, len(birth_columns(variables)), survey)
    survey.findings += [
        *table.findings,
        *variables.findings,
        *checks.missing_variables(present, local.expected),
        *checks.duplicate_respondents(variables, counted),
        *records.odd_ages(women),
        *records.odd_births(births),
        *records.odd_places(women, weights, [name for name, parent in survey.areas if not parent]),
    ]
    unusable = set() if asked.knows_sexual_exposure(women, is_ever_married, survey) else {"v536"}
    survey.about |= {"variables": sorted(present - unusable), "women": women.height}
    survey.women, survey.births = women, births
    return survey
