"""One table: the same women, by every reader, under each cut, skip and design, get one verdict and one input layer.

All SQL reads the layer alone, so the same layer gives the same figures. A guard is a row of CASES, and a reader an
entry of READERS.
"""

from typing import NamedTuple

import polars as pl
import pytest
from polars.testing import assert_frame_equal

from helpers.readers import AGO, HISTORY, READERS, women
from proxdet import ProxdetError

ALL = women()
ROW, DATES = pl.int_range(pl.len()), pl.col("^(v008|v011|b3_.*)$")
PLACES = [name for name in ALL.columns if name.startswith("b3_")]
IS_PREGNANT, IN_UNION, NEVER = pl.col("v213") == 1, pl.col("v502") == 1, pl.col("v502") == 0


def blank(rows, *names, frame=ALL):
    return frame.with_columns(pl.when(~rows.fill_null(False)).then(pl.col(*names)).name.keep())


def listing(dates):
    """With these lists as the birth histories."""
    history = ALL.select(dates.list.sort(descending=True).alias("dates"))["dates"]
    places = {f"b3_{n + 1:02}": history.list.get(n, null_on_oob=True) for n in range(history.list.len().max())}
    return ALL.drop(HISTORY).with_columns(**places, v201=pl.lit(None, pl.Int32))


def within(months):
    return pl.concat_list(
        pl.when(pl.col("v008") - pl.col(name) < months).then(name) for name in PLACES
    ).list.drop_nulls()


BORN = pl.concat_list(HISTORY).list.drop_nulls()


def twins_of(mothers):
    return listing(pl.when(mothers).then(pl.concat_list(BORN, BORN)).otherwise(BORN))


class Case(NamedTuple):
    women: pl.DataFrame
    refused: str = ""
    # The warnings and flags that the whole survey lacks, and what its total is called.
    warnings: str = ""
    flags: str = ""
    total: str | None = None
    # The women whose layer it has, if they are others, and who is left out of a column.
    like: pl.DataFrame | None = None
    not_asked: tuple[str, pl.Expr] | None = None
    settings: dict | None = None
    # The readers whose files can hold such a fault.
    only: tuple[str, ...] = tuple(READERS)


def part(frame, total, flags=""):
    return Case(frame, warnings="part_of_country", flags=f"part_of_country {flags}", total=total)


def in_month(month, mothers):
    """Their births before the year of the interview, moved to this month of the same year."""
    is_moved = mothers & ((pl.col("v008") - 1) // 12 * 12 > HISTORY)
    moved = ALL.with_columns((HISTORY + is_moved.cast(pl.Int32) * (month - 1 - (HISTORY - 1) % 12)).name.keep())
    return moved.with_columns(pl.col("v405") * (AGO < 24).fill_null(False))


def scored(code, women):
    return ALL.with_columns(v191=pl.when(women).then(code).otherwise("v191"))


def wealth_in(levels):
    return ALL.with_columns(v191=(pl.col("v191").rank("ordinal") - 1) * levels // ALL.height + 1)


FIRST_AND_LAST = pl.concat_list(BORN.list.first(), BORN.list.last()).list.drop_nulls()
SUSPECT = {"warnings": "suspect_code", "flags": "suspect_code"}
YOUNGER, THIRD = ALL.filter(pl.col("v012") < 45), ROW % 3 == 0
CASES = {
    "whole": Case(ALL),
    "mothers": Case(ALL.filter(AGO >= 0), "only mothers"),
    "no recent birth": Case(ALL.filter(AGO.fill_null(99) > 60), "without a recent birth"),
    "in a union": Case(ALL.filter(IN_UNION), "only women in a union"),
    "ever in a union": Case(ALL.filter(~NEVER), "who have been in a union"),
    "never or now in a union": Case(ALL.filter(IN_UNION | (NEVER & (pl.col("v012") < 25))), "formerly in a union"),
    "a row per birth": Case(
        ALL.with_columns(n=pl.int_ranges("v201")).explode("n").drop_nulls("n").drop("n"), "one row per birth"
    ),
    "men appended": Case(pl.concat([ALL, blank(pl.lit(True), "^b3_.*$", "v405", frame=ALL[::3])]), "men are appended"),
    "rounds appended": Case(pl.concat([ALL, ALL.with_columns(DATES + 36)]), "rounds appended"),
    "amenorrhea never ends": Case(
        ALL.with_columns(v405=1), "still amenorrheic|amenorrhea .1. ends", only=("dhs", "plain")
    ),
    "everyone uses contraception": Case(
        ALL.with_columns(pl.when(IN_UNION).then(pl.col("v312").replace(0, 10)).otherwise("v312")),
        "women in a union use contraception.*codes taken.* as ",
    ),
    "everyone but the pregnant, of whom there are many": Case(
        ALL.with_columns(v213=(ROW % 7 == 0).cast(int), v312=(ROW % 7 > 0).cast(int)), "not pregnant use|teenagers use"
    ),
    "as many use it as in China": Case(
        ALL.with_columns(v312=pl.when(IN_UNION & ~IS_PREGNANT & (ROW % 25 > 0)).then(2).otherwise(0))
    ),
    "never and now in a union are swapped": Case(
        ALL.with_columns(pl.col("v502").replace({0: 1, 1: 0})), "35-49 have never been.* as never|mostly young"
    ),
    "never and formerly are swapped": Case(
        ALL.with_columns(pl.col("v502").replace({0: 2, 2: 0})), "35-49 have never been.* as never|mostly young"
    ),
    "now and formerly are swapped": Case(
        ALL.with_columns(pl.col("v502").replace({1: 2, 2: 1})), "are not in one now.* as former|most others are in one"
    ),
    "pregnancy is upside down": Case(
        ALL.with_columns(v213=1 - pl.col("v213")), "women are pregnant|most women are not"
    ),
    "unknown months are January": Case(in_month(1, THIRD), warnings="heaped_months", flags="heaped_months"),
    "unknown months are June": Case(in_month(6, ROW % 5 == 0), warnings="heaped_months", flags="heaped_months"),
    "a season of births": Case(in_month(11, ROW % 25 == 0)),
    "no wealth is coded low": Case(scored(-9999999, ROW % 30 == 0), **SUSPECT),
    "no wealth is coded high, in two ways": Case(scored(9999998 + ROW % 2, ROW % 33 == 0), **SUSPECT),
    "a few fortunes": Case(scored(9999999, ROW % 100 == 0)),
    "wealth is top-coded": Case(ALL.with_columns(pl.col("v191").clip(upper_bound=pl.col("v191").quantile(0.9)))),
    "wealth in quintiles": Case(wealth_in(5), flags="unequal_wealth_groups"),
    "wealth in thirty levels": Case(wealth_in(30)),
    "wealth in bands of income": Case(wealth_in(30).with_columns(10 ** ((pl.col("v191") - 1) // 10 + 2))),
    "first and last births": Case(listing(FIRST_AND_LAST.list.unique()), "first and last births"),
    "first and last births, an only child as both": Case(listing(FIRST_AND_LAST), "first and last births"),
    "last births": Case(listing(BORN.list.head(1)), "last birth"),
    "last births, of women under 30": Case(listing(BORN.list.head(1)).filter(pl.col("v012") < 30), "last birth"),
    "the first two births": Case(listing(BORN.list.tail(2)), "first 2 births"),
    "no births in a region": Case(listing(pl.when(pl.col("v024") != 2).then(BORN)), "no births .* Province 2"),
    "births twice in a region": Case(twins_of(pl.col("v024") == 2), "births twice"),
    "none in the last year": Case(listing(BORN.list.set_difference(within(12))), "no births in the 12 months"),
    "two years of births": Case(listing(within(24)), "last 24 months"),
    "35 months of births": Case(listing(within(35)), "last 35 months"),
    "births since a date": Case(listing(BORN.list.filter(pl.element() >= ALL["v008"].max() - 33)), "months only"),
    "births twice": Case(listing(pl.concat_list(BORN, BORN)), "births twice"),
    "recent births twice": Case(listing(pl.concat_list(BORN, within(12))), "births twice"),
    "a woman in nine has her births twice": Case(twins_of(ROW % 9 == 0), "births twice"),
    "twins as common as in Benin": Case(twins_of(ROW % 32 == 0)),
    "a year's pause in fieldwork, as in NFHS-5": Case(
        ALL.with_columns(DATES + (ALL["v008"].n_unique() + 12) * (pl.col("v024") > 3).cast(pl.Int32))
    ),
    "a tenth of births undated": Case(
        ALL.with_columns(pl.when(THIRD & (AGO > 0)).then(9000).otherwise("b3_01").alias("b3_01")), "9000"
    ),
    "five years of births": Case(listing(within(60)), warnings="short_birth_history"),
    "the last two births": Case(
        listing(BORN.list.head(2)), warnings="short_birth_history", flags="short_birth_history"
    ),
    "a few births lacking": Case(
        ALL.with_columns(pl.col("v201") + ((ROW % 99 == 0) & (AGO > 0)).fill_null(False).cast(int)),
        warnings="short_birth_history",
    ),
    "dead children lacking": Case(
        ALL.with_columns(pl.col("v201") + (THIRD & (AGO > 0)).fill_null(False).cast(int)),
        warnings="short_birth_history",
        flags="short_birth_history",
    ),
    "one region": part(ALL.filter(v024=2), "Province 2 (whole file)"),
    "half the regions": part(ALL.filter(pl.col("v024") <= 3), "3 regions of Kenya"),
    "half the regions, said to be all": Case(ALL.filter(pl.col("v024") <= 3), settings={"covers": "all"}),
    "said to be a part": part(ALL, "Coast (Kenya)")._replace(settings={"covers": "Coast"}),
    "villages": part(ALL.filter(v025=2), "Kenya, rural areas"),
    "ages 15-44": part(YOUNGER, "Kenya, ages 15-44"),
    "two women of 45": part(pl.concat([YOUNGER, ALL.filter(v012=45)[:2]]), "Kenya, ages 15-44")._replace(like=YOUNGER),
    "few women of 45-49": Case(ALL.filter((pl.col("v012") < 45) | (ROW % 8 == 0))),
    "ages 16-49": part(ALL.filter(pl.col("v012") >= 16), "Kenya, ages 16-49", "part_of_age_group"),
    "ages 18-49": part(ALL.filter(pl.col("v012") >= 18), "Kenya, ages 18-49", "part_of_age_group"),
    "state weights": Case(
        ALL.with_columns(pl.col("v005") * 1e6 / pl.mean("v005").over("v024")),
        warnings="state_weights",
        flags="state_weights",
        total="Kenya, regions as sampled",
    ),
    "clusters start again": Case(ALL.with_columns(pl.col("v021").rank("dense").over("v024").cast(pl.Int32))),
    "the pregnant skip use": Case(blank(IS_PREGNANT, "v312"), like=ALL),
    "the pregnant and the single skip use": Case(
        blank(IS_PREGNANT | NEVER, "v312"), like=ALL.with_columns(v312=pl.when(NEVER).then(0).otherwise("v312"))
    ),
    "only wives are asked on use": Case(
        blank(~IN_UNION, "v312"), like=ALL.with_columns(v312=pl.when(IN_UNION).then("v312").otherwise(0))
    ),
    "amenorrhea is asked for two years": Case(blank(AGO >= 24, "v405"), like=ALL),
    "amenorrhea is asked for one year, when it has not ended": Case(
        blank(AGO.is_between(12, 35), "v405"),
        warnings="not_asked",
        flags="months_skipped",
        not_asked=("amenorrheic", AGO.is_between(12, 35)),
        only=("dhs", "plain"),
    ),
    **{
        f"use is asked in one cluster of {count}, and not of the pregnant": Case(
            blank((pl.col("v021") % count > 0) | IS_PREGNANT, "v312"),
            warnings="not_asked",
            flags="not_asked",
            not_asked=("contraceptive", (pl.col("v021") % count > 0) & (IN_UNION | ~IS_PREGNANT)),
        )
        for count in (2, 4)
    },
    "mothers of newborns but one skip amenorrhea": Case(
        blank((AGO < 2) & ~(AGO < 2).is_first_distinct(), "v405"),
        warnings="not_asked",
        flags="months_skipped",
        not_asked=("amenorrheic", AGO < 2),
    ),
    "births displaced, by their weights alone": Case(
        ALL.with_columns(
            pl.col("v005")
            * pl.when(pl.any_horizontal((pl.col("v008") - HISTORY).is_between(60, 71))).then(2).otherwise(1)
        ),
        warnings="birth_displacement",
    ),
}
SHARED = [
    "cluster_key",
    "age",
    "union",
    "contraceptive",
    "pregnant",
    "recent_sex",
    "amenorrheic",
    "region",
    "residence",
]


def layer(survey):
    births = survey.pregnancies.group_by("woman_key").agg(pl.col("date").sort())
    rows = survey.women.join(births, on="woman_key", how="left", maintain_order="left")
    return rows.select(*SHARED, "date", "interview_date", "date_of_birth", pl.col("weight") / pl.mean("weight"))


def warnings(survey):
    return {row["check_name"] for row in survey.findings if row["severity"] == "warning"} - {"missing_variable"}


@pytest.mark.slow
@pytest.mark.parametrize("name", CASES)
def test_every_reader_gives_one_verdict_and_one_layer(name):
    case, layers = CASES[name], []
    for reader, read in ((name, READERS[name]) for name in case.only):
        if case.refused:
            with pytest.raises(ProxdetError, match=f"({case.refused}).*--force"):
                read(case.women)
        survey = read(case.women, force=bool(case.refused), **case.settings or {})
        flags = {row["code"] for row in survey.flags}
        if case.refused:
            assert "forced" in flags, reader
            continue
        assert (warnings(survey), flags) == (set(case.warnings.split()), set(case.flags.split())), reader
        assert survey.description.total_name == case.total, reader
        column, left_out = case.not_asked or ("contraceptive", ROW < 0)
        is_null = survey.women[column].is_null()
        assert is_null.equals(case.women.select(left_out.fill_null(False)).to_series()[: len(is_null)]), reader
        layers.append(layer(survey))
    layers += [] if case.like is None else [layer(READERS["dhs"](case.like))]
    for other in layers[1:]:
        assert_frame_equal(other, layers[0])


@pytest.mark.parametrize("reader", READERS)
def test_skipping_the_pregnant_leaves_exposure_whole_and_skipping_the_single_does_not(reader):
    read = READERS[reader]
    assert read(blank(IS_PREGNANT, "v312", "v536")).description.unasked_signs is None
    assert read(blank(NEVER, "v312")).description.unasked_signs == "contraception"


@pytest.mark.parametrize("reader", READERS)
@pytest.mark.parametrize(
    ("variable", "adds"), [("v024", "region"), ("v025", "residence"), ("v133", "education"), ("v191", "wealth")]
)
def test_a_dimension_that_is_absent_is_a_finding_that_names_the_mend(reader, variable, adds):
    said = [row["message"] for row in READERS[reader](blank(pl.lit(True), variable)).findings]
    assert sum(f"results by {adds}" in text and "columns: {" in text for text in said) == 1
