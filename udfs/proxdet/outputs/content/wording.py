"""The words that the console, the report and the workbook share."""

from collections.abc import Iterable

from proxdet.constants import with_constants
from proxdet.errors import Row
from proxdet.model.determinants import DETERMINANTS

# What the marks of each reliability mean, for a population and for one age group.
MARKS = {
    "suppress": with_constants(
        "* Not to be published: based on fewer than {suppress_below_married} women in a union at ages 15-24, 25-34 or "
        "35-49, or fewer than {suppress_below_mothers} with a birth in the last three years (unweighted), or on a "
        "group selected on an outcome."
    ),
    "caution": with_constants(
        "( ) Read with caution: based on {caution_up_to_married} or fewer women in a union at ages 15-24, 25-34 or "
        "35-49, or {caution_up_to_mothers} or fewer with a birth in the last three years (unweighted)."
    ),
}
MARKS_BY_AGE = with_constants(
    "A figure for one age group is suppressed below {age_suppress_below_married} women in a union or "
    "{age_suppress_below_years} woman-years, and is in parentheses below {age_caution_below_married} or "
    "{age_caution_below_years}."
)
MARKS_OF_INDICATORS = with_constants(
    "A percentage is suppressed (*) if based on fewer than {age_suppress_below_married} unweighted cases, and is in "
    "parentheses if based on fewer than {age_caution_below_married}."
)
# That of our own intervals. An outside abortion rate's range has its source's level.
LEVEL = with_constants("{interval_level}")
LEGEND = " ".join([*MARKS.values(), MARKS_BY_AGE, MARKS_OF_INDICATORS])
NOT_MEASURED = "not measured"
OVERALL = "Overall intervals combine sampling error with the uncertainty of the external abortion rate."
NOT_SIGNIFICANT = "not statistically significant"
FECUNDITY_CANCELS = (
    "Total fecundity affects only the predicted TFR. It cancels out of every share and decomposition, unless Ca is "
    "a residual. A residual Ca is held here at its value for the method's own total fecundity."
)
SOURCES = {
    "microdata": "survey microdata",
    "summary": "a summary table",
    "published": "figures as published",
    "simulated": "SIMULATED DATA, not real people",
}
_ABORTION = {
    "none": "Abortion was not measured and is assumed to play no part.",
    "residual": "Abortion's share is a residual of the other indices, not a measurement.",
    "reported": "Abortion's share is based on women's reports, which miss most abortions, and is not a measurement.",
}
_IN_FULL = {"infecundability": "postpartum infecundability"}


def determinant_label(determinant: str, exposure: str) -> str:
    return "sexual exposure" if (determinant, exposure) == ("marriage", "sexual") else determinant


def _in_full(determinant: str, exposure: str) -> str:
    return _IN_FULL.get(determinant) or determinant_label(determinant, exposure)


def index_label(determinant: str, exposure: str) -> str:
    """As in "Index of sexual exposure (Cm)"."""
    return f"Index of {_in_full(determinant, exposure)} ({capital(DETERMINANTS[determinant])})"


def residual_label(includes_abortion: bool) -> str:
    return "residual, including abortion" if includes_abortion else "residual"


def misfit(row: Row) -> str:
    """How far the predicted TFR is from the observed one, as in "40% too high"."""
    predicted, observed = row["tfr_predicted"], row["tfr_observed"]
    size = f"{abs(predicted / observed - 1):.0%} " if observed else ""
    return f"{size}too {'high' if predicted > observed else 'low'}"


def population_name(row: Row) -> str:
    return str(row["area"]) if row["dimension"] == "total" else f"{row['area']} ({row['category']})"


def origin(survey: Row) -> str:
    return f"From {SOURCES[survey['source']]}" + (
        f" in {survey['citation'].rstrip('.')}." if survey["citation"] else "."
    )


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def listing(items: Iterable[str]) -> str:
    *others, last = items
    return f"{', '.join(others)} and {last}" if others else last


def _ranked(row: Row) -> list[str]:
    """From the largest share down. A share that was not measured is no finding."""
    names = (name for name in DETERMINANTS if name not in row["unmeasured"])
    return sorted(names, key=lambda name: row[f"share_{name}_rank"])


def has_shares(row: Row) -> bool:
    return all(row[f"share_{name}"] is not None for name in DETERMINANTS)


def leaders(row: Row) -> list[str]:
    """The determinant with the largest share, and those that are level with it."""
    first, *others = _ranked(row)
    return [first, *(name for name in others if row[f"share_{name}_leads"])]


def finding(row: Row, ranking: str | None) -> list[str]:
    """One population's result under one method, in plain sentences. `ranking` is that of all the methods."""
    area, tfr = row["area"].replace("Whole survey", "the whole survey"), row["tfr_observed"]
    if row["reliability"] == "suppress":
        return [f"The figures for {area} are not to be published (see the notes)."]
    level = [f"In {area}, the total fertility rate is {tfr:.2f} births per woman."] if tfr is not None else []
    if not has_shares(row):
        return [*level, "This method gives no shares (see the notes for the missing inputs)."]

    def causes(names: list[str], unit: str = "") -> str:
        """The first of them gives the `unit`."""
        return listing(
            f"{_in_full(name, row['exposure'])} ({row[f'share_{name}']:.0f}%{unit if name == names[0] else ''})"
            for name in names
        )

    first, where = leaders(row), "" if level else f" in {area}"
    has_errors = any(row[f"share_{name}_lower"] is not None for name in first)
    leading = capital(causes(first, " of the reduction"))
    if len(first) == 1:
        shares = f"{leading} has the largest inhibiting effect{where}"
    else:
        tie = ", with no statistically significant difference" if has_errors else ""
        shares = f"{leading} tie for the largest inhibiting effect{where}{tie}"
    rest = [name for name in _ranked(row) if name not in first]
    fit = [f"The predicted TFR, {row['tfr_predicted']:.2f}, is {misfit(row)}."] if row["fits_badly"] else []
    remarks = {
        _ABORTION.get(row["abortion_source"], ""): row["abortion_source"] in _ABORTION,
        f"Note that {row.get('low_abortion')}.": row.get("low_abortion"),
        "The sample is small.": row["reliability"] == "caution",
        "The ranking is not tested for significance.": row[f"share_{first[0]}_sampling_lower"] is None,
    }
    return [
        *level,
        shares + (f", followed by {causes(rest)}." if rest else "."),
        *([ranking] if ranking else []),
        *fit,
        *(remark for remark, applies in remarks.items() if applies),
    ]
