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
from proxdet.reading.draft import Draft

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


def identify_round(variables: Variables, interviews: pl.Series, draft: Draft) -> None:
    entry, recode = variables.entry, _recode(variables)
    country = country_of(recode) if recode else given_country(entry, draft)
    known, calendar = seed_row("survey_rounds", "recode", recode), entry.calendar
    if calendar is None:
        calendar = known.get("calendar") or seed_row("countries", "country", country).get("calendar") or "gregorian"
    year = first_year(interviews, calendar, draft)
    renamed = (row for row in seed("survey_years") if (row["country"], int(row["first_year"])) == (country, year))
    identify(draft, entry, country, next((int(row["year"]) for row in renamed), year), picked_subgroup(variables))
    has_digit = recode is not None and recode[-1].isdigit()
    variables.phase = max(int(str(recode)[-1]), 1) if has_digit else 1 if year <= _END_OF_PHASE_1 else None
    draft.describe(recode=recode, official_counts_stillbirths=(variables.phase or 0) >= 8)
    if known.get("simulated") == "true":
        draft.describe(source="simulated")


def is_ever_married_sample(answers: pl.DataFrame, has_factors: bool, draft: Draft) -> bool:
    """By its factors, by v020, or by its round. Without factors above 100 it is doubted or flagged.

    It is none once the single women have been appended, as from the households' lists, perhaps with no v502.
    """
    if draft.description.ever_married:
        return True
    declared = bool((answers["v020"] == 1).any())
    by_round = seed_row("survey_rounds", "recode", draft.description.recode).get("ever_married") == "true"
    is_single = (answers["v502"] == 0).fill_null(answers["v020"].ne_missing(1) & declared)
    if not (declared or by_round) or is_single.sum() > FEW_SINGLE * answers.height:
        return False
    advice = "Export the file again with the awfact variables."
    if declared and not has_factors:
        draft.refuse_unless_forced(
            f"{draft.file} is a sample of ever-married women (v020 is 1) but lacks awfactt, the all-women factor, "
            "so fertility would come out far too high",
            advice,
        )
    message = "The sample holds only ever-married women, but no all-women factor (awfactt) is above 100."
    draft.warn("no_all_women_factor", f"{message} Fertility and Cm are then too high. {advice}")
    draft.flag("no_all_women_factor")
    return True
