"""The words that the console, the report and the workbook share."""

from collections.abc import Iterable

from proxdet.constants import with_constants
from proxdet.errors import Row
from proxdet.model.determinants import DETERMINANTS

# What the marks of each reliability mean, for a population and for one age group.
MARKS = {
    "suppress": with_constants(
        "* Not to be published: under {suppress_below_married} women in a union in one of the ages 15-24, 25-34 and "
        "35-49, under {suppress_below_mothers} with a birth in the last three years, or a group chosen by an outcome."
    ),
    "caution": with_constants(
        "( ) Read with caution: up to {caution_up_to_married} women in a union in one of the ages 15-24, 25-34 and "
        "35-49, or up to {caution_up_to_mothers} with a birth in the last three years."
    ),
}
MARKS_BY_AGE = with_constants(
    "One age group needs {age_suppress_below_married} women in a union and {age_suppress_below_years} woman-years, "
    "and {age_caution_below_married} and {age_caution_below_years} to lose its brackets."
)
MARKS_OF_INDICATORS = with_constants(
    "A percentage of women is marked by its own denominator: * under {age_suppress_below_married} women, and ( ) "
    "under {age_caution_below_married}."
)
# That of our own intervals. An outside abortion rate's range has its source's level.
LEVEL = with_constants("{interval_level}")
LEGEND = " ".join([*MARKS.values(), MARKS_BY_AGE, MARKS_OF_INDICATORS])
NOT_MEASURED = "not measured"
OVERALL = "An overall interval holds sampling error and the range of the outside abortion rate."
NOT_SIGNIFICANT = "not statistically significant"
FECUNDITY_CANCELS = (
    "Total fecundity moves the predicted TFR alone. It cancels out of every share, and of every term of a change or "
    "gap, unless Ca is a residual. Such a Ca is held here at its value for the method's own total fecundity."
)
SOURCES = {
    "microdata": "survey microdata",
    "summary": "a summary table",
    "published": "figures as published",
    "simulated": "SIMULATED DATA, not real people",
}
_ABORTION = {
    "none": "Abortion was not measured and is assumed to play no part.",
    "residual": "Abortion's share is what the other indices leave unexplained, and no measurement.",
    "reported": "Abortion's share rests on women's reports, which miss most abortions, and is no measurement of them.",
}
_CAUSES = {"marriage": "time spent outside marriage", "infecundability": "infecundability after a birth"}


def determinant_label(determinant: str, exposure: str) -> str:
    return "not sexually exposed" if (determinant, exposure) == ("marriage", "sexual") else determinant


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
        return [f"The figures of {area} are not to be published: the notes say why."]
    level = [f"In {area}, the total fertility rate is {tfr:.2f} births per woman."] if tfr is not None else []
    if not has_shares(row):
        return [*level, "This method cannot say why: the notes give what it lacks."]

    def causes(names: list[str], unit: str = "") -> str:
        """The first of them gives the `unit`."""
        words = _CAUSES | ({"marriage": "time not sexually exposed"} if row["exposure"] == "sexual" else {})
        return listing(
            f"{words.get(name, name)} ({row[f'share_{name}']:.0f}%{unit if name == names[0] else ''})" for name in names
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
    remarks = {
        f"The model fits badly: it predicts a TFR of {row['tfr_predicted']:.2f}.": row["fits_badly"],
        _ABORTION.get(row["abortion_source"], ""): row["abortion_source"] in _ABORTION,
        f"Note that {row.get('low_abortion')}.": row.get("low_abortion"),
        "The sample is small.": row["reliability"] == "caution",
        "The order is not tested for significance.": row[f"share_{first[0]}_sampling_lower"] is None,
    }
    return [
        *level,
        shares + (f", followed by {causes(rest)}." if rest else "."),
        *([ranking] if ranking else []),
        *(remark for remark, applies in remarks.items() if applies),
    ]
