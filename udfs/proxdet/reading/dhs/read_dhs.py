"""Reads a DHS women's file into the input layer, taking only the columns that the model needs."""

import polars as pl

from proxdet.errors import ProxdetError
from proxdet.project import seed, seed_column
from proxdet.reading.checks.records import rows_that_count
from proxdet.reading.checks.run_checks import run_checks, with_histories
from proxdet.reading.common import sample
from proxdet.reading.common.groups import read_groups
from proxdet.reading.decoding.dates import read_womens_dates
from proxdet.reading.decoding.mapping import is_in, refuse_unknown_names
from proxdet.reading.dhs import exports, histories
from proxdet.reading.dhs.answers import in_plain_words, read_spouse
from proxdet.reading.dhs.file_names import WOMENS_FILE
from proxdet.reading.dhs.local import find_local
from proxdet.reading.dhs.recognition import require_womens_file
from proxdet.reading.dhs.renumbering import check_codes
from proxdet.reading.dhs.rounds import identify_round, is_ever_married_sample
from proxdet.reading.dhs.variables import KNOWN, Variables
from proxdet.reading.draft import Draft
from proxdet.reading.formats.names import variable_name
from proxdet.reading.formats.table import Table
from proxdet.reading.survey import Survey
from proxdet.settings.fields import Source
from proxdet.settings.schema import SurveyFile

_FACTORS = seed_column("all_women_factors", "variable")
_STRATA = ["v022", "v023"]
# Phase 1 has regions and residence under these names only.
_OLDER_NAMES = {"v024": "v101", "v025": "v102"}


def _standard(*kinds: str) -> list[str]:
    """The standard variables of these kinds that stand once for each woman."""
    rows = seed("dhs_variables")
    return [row["variable"] for row in rows if row["kind"] in kinds and row["role"] not in ("local", "history")]


def _mapping(table: Table, entry: SurveyFile) -> dict[str, Source]:
    own = set(map(variable_name, table.columns))
    mapping: dict[str, Source] = {
        name: older for name, older in _OLDER_NAMES.items() if name not in own and older in own
    }
    return mapping | entry.columns | ({"v005": entry.weight} if entry.weight else {})


def _load(variables: Variables, by: list[str]) -> None:
    entry, local = variables.entry, seed_column("local_variables", "variable")
    clusters = sample.named_design(variables)
    refuse_unknown_names(variables.table, entry, [*KNOWN, *clusters, *by])
    for name in map(variable_name, entry.codes):
        if name in KNOWN and name not in variables and name not in local and not entry.births:
            raise ProxdetError(f"{entry.name} has no variable {name}, which `codes` names. Map it under `columns`.")
    standard = _standard("text", "id", "category", "integer", "number")
    own = seed_column("local_variables", "file_variable")
    variables.load(
        [*standard, *histories.wanted_places(variables), *own, *clusters, *by, *map(variable_name, entry.columns)]
    )


def _weights_and_dates(variables: Variables) -> pl.DataFrame:
    """Weights near 1, whether or not they were already divided by a million."""
    weights = sample.checked_weights(variables, "v005", variables.numbers("v005"))
    dates = read_womens_dates(variables, "v008", "v011")
    return pl.DataFrame({"weight": weights / 1e6 if (weights >= 10_000).any() else weights}).hstack(dates)


def _open_births(births: Table, entry: SurveyFile, draft: Draft) -> Variables:
    own = entry.births.columns if entry.births else {}
    refuse_unknown_names(
        births, entry.of_births().model_copy(update={"columns": own, "codes": {}}), ["caseid", "b3", "b19"]
    )
    shared = {name: source for name, source in entry.columns.items() if variable_name(name) == "caseid"}
    return Variables(births, entry.of_births(), {n: s for n, s in shared.items() if is_in(births, s)} | own, draft)


def _answers(variables: Variables, rows: pl.DataFrame, sources: dict[str, str]) -> pl.DataFrame:
    """Every coded variable, null where the file lacks it."""
    read = {
        variable: variables.numbers(column, variable)
        for variable, column in sources.items()
        if variable not in ("v005", "v008", "v011", "district", *_FACTORS)
    } | histories.of_last_live_birth(variables)
    absent = {*_standard("integer", "number"), *seed_column("local_variables", "variable")} - read.keys()
    answers = rows.with_columns(**read)
    return answers.with_columns(pl.lit(None, pl.Int32).alias(name) for name in sorted(absent)).rename({"v012": "age"})


def read_dhs(table: Table, births: Table | None, entry: SurveyFile, by: list[str], draft: Draft) -> Survey:
    """`births` is for a survey that keeps its birth history in a file of its own."""
    names = {row["layer_column"]: row["variable"] for row in seed("dhs_variables") if row["layer_column"]}
    usual = {row["layer_column"] for row in seed("dhs_variables") if row["role"] != "optional"}
    draft.set(names=names, setting_names=names, usual_columns=usual)
    variables = Variables(table, entry, _mapping(table, entry), draft)
    require_womens_file(variables, has_births_apart=births is not None)
    _load(variables, by)
    rows = _weights_and_dates(variables)
    counted, kept = draft.run(rows_that_count(rows, variables, draft.survey))
    variables.keep(kept)
    identify_round(variables, rows["interview_date"].filter(counted), draft)
    local = find_local(variables, entry, draft)
    sources = {name: name for name in _standard("integer", "number") if name in variables and name != "v504"}
    sources |= local.columns

    answers = _answers(variables, rows, sources).with_columns(v504=pl.lit(read_spouse(variables, draft), pl.Int32))
    born = (
        histories.read_birth_module(variables, _open_births(births, entry, draft), rows["interview_date"])
        if births
        else histories.read_births(variables, rows["interview_date"])
    )
    pregnancies = pl.concat([born, *histories.read_abortions(variables, answers, draft)])
    factors = {
        name: sample.scaled_factors(variables, name, variables.numbers(name)) for name in _FACTORS if name in variables
    }
    answers = with_histories(answers, pregnancies).with_columns(
        cluster_key=sample.read_clusters(variables, ["v021", "v001"], counted, draft),
        stratum_key=sample.read_strata(variables, _STRATA, counted, draft),
        all_women_factors=sample.choose_factors(factors, seed("all_women_factors"), by, draft),
        **read_groups(variables, "v024", local.columns.get("district"), by, draft),
    )
    women, in_codes = in_plain_words(answers, variables, draft), answers if counted.all() else answers.filter(counted)
    variables.report_keys()

    if "mv001" in variables and (in_codes["v502"] == 1).all() and in_codes["v502"].count():
        draft.refuse_unless_forced(
            f"{table.name} is a couples' file, which holds only women in a union", WOMENS_FILE, is_other_file=True
        )
    check_codes(variables, in_codes, sources, draft)
    draft.set(is_said_ever_married=is_ever_married_sample(in_codes, bool(factors), draft))
    exports.missing_variables(answers, local.expected, draft)
    exports.repeated_respondents(variables, counted, draft)
    return run_checks(draft.survey, entry, women, pregnancies, counted, by)
