"""How much of its country a file covers. A part is built, but its total is flagged and is not called the country."""

from math import ceil
from typing import NamedTuple

import polars as pl

from proxdet.project import seed
from proxdet.reading.checks.ages import FEWEST_FOR_AGES
from proxdet.reading.common.places import standard_region
from proxdet.reading.findings import FindingsAnd, Flag, warning
from proxdet.reading.survey import Survey


class Coverage(NamedTuple):
    """Fields of the survey's Description."""

    is_part: bool
    total_name: str | None
    only_region: str | None


def _regions_expected(survey: Survey, present: int) -> int:
    """From the list of the round's regions, or of the shortest round's; else from the file's own labels, of which
    one may be left over."""
    rounds: dict[str, set[str]] = {}
    for row in seed("region_codes"):
        if row["country"] == survey.description.country and survey.description.recode in (row["recode"], None):
            rounds.setdefault(row["recode"], set()).add(row["region"])
    # Another survey of the country may have regions of another kind, such as zones.
    if rounds and any(standard_region(survey.description.country, name) for name, _ in survey.areas):
        return min(map(len, rounds.values()))
    labelled = present + survey.empty_regions
    return labelled if survey.empty_regions > (labelled > 5) else present


def _ages(women: pl.DataFrame, survey: Survey) -> tuple[int, int] | None:
    """The youngest and the oldest, if they stop short of 15-49."""
    youngest, oldest = women.select(low=pl.min("age").clip(15), high=pl.max("age").clip(upper_bound=49)).row(0)
    # Few of the youngest have married. One year at either end can be absent by chance, if the next has few women.
    is_ever_married = survey.description.ever_married or survey.is_said_ever_married
    latest_start = 19 if is_ever_married else 15 + ((women["age"] == 16).sum() < 20)
    earliest_end = 49 - ((women["age"] == 48).sum() < 20)
    is_short = women.height > FEWEST_FOR_AGES and (youngest > latest_start or oldest < earliest_end)
    return (youngest, oldest) if is_short else None


def _what_ages_mean(youngest: int, oldest: int, survey: Survey) -> FindingsAnd[str]:
    """A woman's births in the window count at the age that she was then."""
    last = 5 * (oldest // 5)
    upper = f"Its TFR holds no births after age {oldest}. " if oldest < 49 else ""
    if oldest < last + 4:
        upper = f"Its TFR ends at {last + 4}, and takes the rate of women up to {oldest} for all of {last}-{last + 4}. "
    if youngest == 15:
        return upper.strip()
    first, earlier = (
        5 * (youngest // 5),
        "age 15" if youngest == 16 else f"ages {max(youngest - ceil(survey.window / 12), 15)}-{youngest - 1}",
    )
    said = f"{upper}Its TFR also holds the births that these women had at {earlier}, which stand for their age group."
    if youngest == first:
        return f"{said} Nobody's union or contraception is known at those ages."
    yield Flag("part_of_age_group", f"{first}-{first + 4} is that of ages {youngest}-{first + 4} alone")
    return f"{said} Unions at {first}-{first + 4} are those of women from {youngest}, so Cm is too high."


def _has_state_weights(weights: pl.DataFrame) -> bool:
    """Whether they average the same in every region. Equal weights are those of a self-weighting sample."""
    counted = weights.filter(pl.col("weight") > 0)
    if counted["region"].n_unique() < 2 or counted["weight"].n_unique() == 1:
        return False
    for rows in (weights, counted):
        means = rows.group_by("region").agg(pl.mean("weight"))["weight"]
        # The weights may be on any scale, such as a million.
        if ((means / 10 ** means.log10().round() - 1).abs() < 0.005).all() and means.log10().round().n_unique() == 1:
            return True
    return False


def _places(women: pl.DataFrame, survey: Survey) -> tuple[str, list[str]]:
    """A name for the places that the file holds, and how they fall short of its country."""
    description, kind = survey.description, "states" if survey.description.country == "IA" else "regions"
    names = survey.region_names()
    regions = [names[code] for code in women["region"].unique().drop_nulls()]
    if description.part:
        return description.part, [f"only {description.part}"]
    total, limits = description.nation, []
    if len(regions) == 1:
        total, limits = f"{regions[0]} (whole file)", [f"only {regions[0]}"]
    elif regions and len(names) < (expected := _regions_expected(survey, len(names))):
        whole = f"of {description.nation}" if description.country else "(whole file)"
        total, limits = f"{len(regions)} {kind} {whole}", [f"only {len(regions)} of its {expected} {kind}"]
    if len(residences := women["residence"].unique().drop_nulls()) == 1:
        return f"{total}, {residences[0]} areas", [*limits, f"only {residences[0]} areas"]
    return total, limits


def check_coverage(
    women: pl.DataFrame, weights: pl.DataFrame, covers: str | None, survey: Survey
) -> FindingsAnd[Coverage]:
    """`weights` has the region and weight of every row, those of weight 0 too. `covers` is the user's word on it."""
    description, kind = survey.description, "states" if survey.description.country == "IA" else "regions"
    is_said_whole, regions = covers and not description.part, women["region"].unique().drop_nulls()
    only_region = survey.region_names()[regions[0]] if len(regions) == 1 and not is_said_whole else None
    name, limits = (description.nation, []) if is_said_whole else _places(women, survey)
    is_part, total_name, remarks = bool(limits), None, []
    # A region is whole even where others are lacking, but not within a minority or one kind of residence.
    touches_all = bool(description.part) or name.endswith(" areas")
    if limits:
        advice = (
            "If it covers the whole country"
            if description.part
            else "If it was cut from a larger one, name that. If not"
        )
        remarks.append("It is no figure for the country, and no round of it.")
        remarks += (
            [] if covers else [f"{advice}, set `covers` in a config file, to `all` or to the part that it holds."]
        )
    if ages := _ages(women, survey):
        name, touches_all = f"{name}, ages {ages[0]}-{ages[1]}", True
        limits.append(f"only ages {ages[0]}-{ages[1]}")
        remarks.append((yield from _what_ages_mean(*ages, survey)))
    if limits:
        total_name = name
        yield Flag("part_of_country", " and ".join(limits), area_level=None if touches_all else "national")
        message = f'The file holds {" and ".join(limits)}, so its total is called "{name}".'
        yield warning("part_of_country", " ".join([message, *remarks]))
    if _has_state_weights(weights.drop_nulls()):
        total_name = f"{total_name or description.nation}, {kind} as sampled"
        yield Flag("state_weights", area_level="national")
        message = (
            f"The weights ({survey.name('weight')}) average 1 in each of the {kind}, as state weights do. The results "
            f"of the {kind} stand, but their total is no national figure. For that, use the national weight."
        )
        yield warning("state_weights", message)
    return Coverage(is_part, total_name, only_region)
