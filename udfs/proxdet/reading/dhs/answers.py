"""What DHS's codes mean in the layer. A code that is no answer, or that DHS does not use, gives null."""

from collections.abc import Container, Mapping

import polars as pl

from proxdet.errors import ProxdetError
from proxdet.project import seed
from proxdet.reading.dhs import v312
from proxdet.reading.dhs.variables import Variables
from proxdet.reading.draft import Draft
from proxdet.reading.layer import WOMEN

FOODS = [row["variable"] for row in seed("dhs_variables") if row["role"] == "food"]
UNMET_NEED = ("v626a", "v626", "v624")
# Above this share of all use, counting plain abstinence as a method moves Cc.
_MUCH_ABSTINENCE = 0.2
_INFECUND = 9


def _is_one_of(yes: Container[int], highest: int) -> dict[int, object]:
    return {code: code in yes for code in range(highest + 1)}


# For each variable of categories, the layer's column that it goes into, and what its codes mean there.
MEANINGS: dict[str, tuple[str, Mapping[int, object]]] = {
    "v502": ("union", {0: "never", 1: "current", 2: "former"}),
    "v312": ("contraceptive", v312.NAMES),
    "v213": ("pregnant", _is_one_of([1], 1)),
    "v536": ("recent_sex", _is_one_of([1], 3)),
    "v405": ("amenorrheic", _is_one_of([1], 1)),
    "v406": ("abstaining", _is_one_of([1], 1)),
    "m4_1": ("breastfeeding", _is_one_of([95], 96)),
    **dict.fromkeys(UNMET_NEED, ("unmet_need", _is_one_of([1, 2], 9))),
    "v504": ("spouse_away", {1: False, 2: True}),
    "v025": ("residence", {1: "urban", 2: "rural"}),
    "caste": ("caste", {1: "SC/ST", 2: "SC/ST", 3: "OBC", 4: "other"}),
    "caste_or_tribe": ("caste", {0: "SC/ST", 1: "SC/ST", 2: "other"}),
    # Some phases count times or days.
    **dict.fromkeys(FOODS, ("given_food", _is_one_of(range(1, 8), 7))),
    "hysterectomy": ("hysterectomy", _is_one_of([1], 1)),
    "pregnancy_outcome": ("outcome", {1: "other", 2: "abortion", 3: "other"}),
    "p32_01": ("outcome", {1: "birth", 2: "other", 3: "other", 4: "abortion"}),
}


def record(variables: Variables, variable: str) -> None:
    """Enter each of a variable's columns in the codebook."""
    column, meanings = MEANINGS[variable]
    for decoded in variables.decoded.get(variable, {}).values():
        if any(code is not None for code in decoded.meanings.values()):
            decoded.record(column, meanings.get)


def _up_to(variable: str, highest: int) -> pl.Expr:
    return pl.when(pl.col(variable).is_between(0, highest)).then(variable)


def read_spouse(variables: Variables, draft: Draft) -> pl.Series | None:
    """v504. It enters no index, so a file is not refused for it."""
    if "v504" not in variables:
        return None
    try:
        codes = variables.numbers("v504")
        if codes.is_in([1, 2, 9]).all() and not variables.doubtful.get("v504"):
            return codes
        cause = "v504 has other codes than DHS's 1 (living with her) and 2 (staying elsewhere). Map them under `codes`."
    except ProxdetError as error:
        cause = str(error)
    variables.decoded.pop("v504", None)
    draft.warn("unknown_codes", f"{cause} Until then, the share with an absent spouse is left out.")
    return None


def _infecund(answers: pl.DataFrame, draft: Draft) -> pl.Expr | None:
    """A variable in which nobody has the code has been recoded, or never told."""
    variable = next((name for name in UNMET_NEED if answers[name].count()), UNMET_NEED[0])
    if not (answers[variable] == _INFECUND).any():
        return None
    # The three define infecundity differently, so the indicator names its own.
    draft.add(labels=[{"variable": "indicator:infecund", "label": variable}])
    return _up_to(variable, _INFECUND) == _INFECUND


def in_plain_words(answers: pl.DataFrame, variables: Variables, draft: Draft) -> pl.DataFrame:
    """`answers` has every variable of the seed, null where the file lacks it."""

    def meaning(*choices: str) -> pl.Expr:
        """Of the first of these variables that has answers."""
        variable = next((name for name in choices if answers[name].count()), choices[0])
        column, meanings = MEANINGS[variable]
        record(variables, variable)
        dtype = WOMEN.get(column, pl.Boolean())
        return pl.col(variable).replace_strict(meanings, default=None, return_dtype=dtype).alias(column)

    if answers["caste_or_tribe"].count() and not answers["caste"].count():
        draft.flag("other_holds_obc", dimension="caste", category="other")
    in_use = answers.filter(pl.col("v312") != v312.NOT_USING)["v312"]
    if (abstaining := (in_use == v312.ABSTINENCE).sum()) > max(_MUCH_ABSTINENCE * len(in_use), 10):
        draft.flag("abstinence_as_method", f"{100 * abstaining / len(in_use):.0f}")
    statuses = list(map(meaning, ("v502", "v312", "v213", "v536", "v405", "v406", "m4_1", "v504", "v025")))
    statuses += [meaning(*UNMET_NEED), meaning("caste", "caste_or_tribe")]
    foods = [meaning(name).fill_null(False) for name in FOODS if answers[name].count()]
    has_had_one = meaning("hysterectomy")
    has_durations = answers["m7_1"].count() and answers["m9_1"].count()
    return answers.with_columns(
        *statuses,
        education_years=_up_to("v133", 30),
        wealth_score="v191",
        children_ever_born="v201",
        given_food=pl.any_horizontal(foods) if foods else None,
        asked_durations=pl.coalesce("m7_1", "m9_1").is_not_null() if has_durations else None,
        amenorrhea_months=_up_to("m7_1", 92),
        abstinence_months=_up_to("m9_1", 92),
        infecund=_infecund(answers, draft),
        # Only women whose periods had stopped were asked.
        hysterectomy=has_had_one.fill_null(False) if answers["hysterectomy"].count() else None,
        years_since_hysterectomy=pl.when(has_had_one).then(_up_to("hysterectomy_years", 92)),
    )
