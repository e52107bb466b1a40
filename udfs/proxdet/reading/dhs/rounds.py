"""Which DHS survey a file is, and whether it is a sample of ever-married women."""

import re

import polars as pl

from proxdet.errors import ProxdetError
from proxdet.project import seed, seed_row
from proxdet.reading.checks.selection import FEW_SINGLE
from proxdet.reading.common.identity import first_year, given_country, identify
from proxdet.reading.common.picked import picked_subgroup
from proxdet.reading.common.places import country_of
from proxdet.reading.dhs.variables import Variables
from proxdet.reading.layer import Survey

# The recodes of phase 1 have no digit.
_END_OF_PHASE_1 = 1990


def _recode(variables: Variables) -> str | None:
    """v000, such as IA7."""
    if variables.entry.recode:
        recodes = [variables.entry.recode.upper()]
    elif "v000" in variables:
        recodes = sorted(variables.texts("v000").unique().drop_nulls().str.to_uppercase().unique())
    else:
        return None
    if len(recodes) > 1:
        raise ProxdetError(
            f"{variables.table.name} pools several surveys: v000 holds {', '.join(map(repr, recodes[:6]))}. "
            f"Give each an entry of its own in a config file: surveys: [{{path: ..., where: {{v000: {recodes[0]}}}}}, "
            "...]. If it is one continuous survey, set `recode`."
        )
    if recodes and not re.fullmatch(r"[A-Z]{2,3}[A-Z0-9]?", recodes[0]):
        raise ProxdetError(
            f"{variables.table.name}: v000 is {recodes[0]!r}, not a country code and phase such as IA7. "
            "Set `recode` for this file in a config file."
        )
    return recodes[0] if recodes else None


def identify_round(variables: Variables, interviews: pl.Series, survey: Survey) -> None:
    entry, recode = variables.entry, _recode(variables)
    country = country_of(recode) if recode else given_country(entry, survey)
    known, calendar = seed_row("survey_rounds", "recode", recode), entry.calendar
    if calendar is None:
        calendar = known.get("calendar") or seed_row("countries", "country", country).get("calendar") or "gregorian"
    year = first_year(interviews, calendar, survey)
    renamed = (row for row in seed("survey_years") if (row["country"], int(row["first_year"])) == (country, year))
    identify(survey, entry, country, next((int(row["year"]) for row in renamed), year), picked_subgroup(variables))
    has_digit = recode is not None and recode[-1].isdigit()
    variables.phase = max(int(str(recode)[-1]), 1) if has_digit else 1 if year <= _END_OF_PHASE_1 else None
    survey.about.recode, survey.about.official_counts_stillbirths = recode, (variables.phase or 0) >= 8
    if known.get("simulated") == "true":
        survey.about.source = "simulated"


def is_ever_married_sample(answers: pl.DataFrame, has_factors: bool, survey: Survey) -> bool:
    """By its factors, by v020, or by its round. Without factors above 100 it is doubted or flagged.

    It is none once the single women have been appended, as from the households' lists, perhaps with no v502.
    """
    if survey.about.ever_married:
        return True
    declared = bool((answers["v020"] == 1).any())
    by_round = seed_row("survey_rounds", "recode", survey.about.recode).get("ever_married") == "true"
    is_single = (answers["v502"] == 0).fill_null(answers["v020"].ne_missing(1) & declared)
    if not (declared or by_round) or is_single.sum() > FEW_SINGLE * answers.height:
        return False
    mend = "Export the file again with the awfact variables."
    if declared and not has_factors:
        survey.refuse_unless_forced(
            f"{survey.file} is a sample of ever-married women (v020 is 1) but lacks awfactt, the all-women factor, "
            "so fertility would come out far too high",
            mend,
        )
    message = "The sample holds only ever-married women, but no all-women factor (awfactt) is above 100."
    survey.warn("no_all_women_factor", f"{message} Fertility and Cm are then too high. {mend}")
    survey.flag("no_all_women_factor")
    return True
