"""Which rows count, and what looks wrong in the dates of those that do."""

from collections.abc import Iterator

import polars as pl

from proxdet.errors import Row, finding
from proxdet.project import seed_row

# An interview this many months from the median one is a mistyped date.
_FIELDWORK_MONTHS = 60
AGE_BY_DATES = (pl.col("v008") - pl.col("v011")) // 12
_LEFT_OUT = {
    "no weight": ("rows_left_out", "they have no weight (v005)"),
    "weight 0": ("zero_weight", "their weight (v005) is 0"),
    "no date": ("rows_left_out", "they have no date of interview (v008) or of birth (v011)"),
    "impossible date": ("impossible_dates", "their date of interview (v008) or of birth (v011) is impossible"),
}


def reasons_to_leave_out(rows: pl.DataFrame) -> pl.Series:
    """From v005, v008 and v011. Null for a woman who counts."""
    median = rows.filter(pl.col("v005") > 0)["v008"].quantile(0.5, "higher")
    is_impossible = ((pl.col("v008") - median).abs() > _FIELDWORK_MONTHS) | ~AGE_BY_DATES.is_between(10, 69)
    reason = (
        pl.when(pl.col("v005").is_null())
        .then(pl.lit("no weight"))
        .when(pl.col("v005") == 0)
        .then(pl.lit("weight 0"))
        .when(AGE_BY_DATES.is_null())
        .then(pl.lit("no date"))
        .when(is_impossible)
        .then(pl.lit("impossible date"))
    )
    return rows.select(reason.cast(pl.Enum(list(_LEFT_OUT)))).to_series()


def _counted(check_name: str, severity: str, count: int, message: str) -> Iterator[Row]:
    if count:
        yield finding(check_name, severity, f"{count:,} {message}", count)


def left_out(reasons: pl.Series) -> Iterator[Row]:
    for reason, count in reasons.drop_nulls().value_counts().iter_rows():
        check_name, cause = _LEFT_OUT[reason]
        yield from _counted(check_name, "warning", count, f"women are left out of every figure: {cause}.")


def _constant(name: str) -> float:
    return float(seed_row("constants", "name", name)["value"])


def odd_ages(women: pl.DataFrame) -> Iterator[Row]:
    age, weight = pl.col("age"), pl.col("v005")
    # Whipple's index, over the 25 single ages that centre on 25, 30 ... 45.
    in_range, is_round = age.is_between(23, 47), age.is_between(23, 47) & (age % 5 == 0)
    at_odds, outside, rounded, whipple = women.select(
        at_odds=((age - AGE_BY_DATES).abs() > 1).sum(),
        outside=(~age.is_between(15, 49)).sum(),
        rounded=is_round.sum(),
        whipple=500 * (weight * is_round).sum() / (weight * in_range).sum(),
    ).row(0)
    message = "women's ages (v012) are more than a year from their dates of birth (v011). Current status uses v012."
    yield from _counted("impossible_dates", "warning", at_odds, message)
    message = (
        "women are not aged 15-49. They are left out of current status, but their births and years at 15-49 count."
    )
    yield from _counted("rows_left_out", "info", outside, message)
    message = (
        f"women aged 23-47 have an age ending in 0 or 5. Whipple's index is {whipple:.0f}, where 100 means no heaping."
    )
    yield from _counted(
        "age_heaping", "warning" if whipple >= _constant("age_heaping_index") else "info", rounded, message
    )


def odd_births(births: pl.DataFrame) -> Iterator[Row]:
    ago = pl.col("months_ago")
    impossible, at_odds, fifth, sixth = births.select(
        impossible=((ago < 0) | (pl.col("mothers_months") < 96)).sum(),
        at_odds=((ago - pl.col("b19")).abs() > 2).sum(),
        fifth=ago.is_between(48, 59).sum(),
        sixth=ago.is_between(60, 71).sum(),
    ).row(0)
    message = "births (b3) are dated after the interview or before the mother was 8, and are left out."
    yield from _counted("impossible_dates", "warning", impossible, message)
    message = "children's ages (b19) are more than 2 months from their dates of birth (b3). Durations use b19."
    yield from _counted("impossible_dates", "warning", at_odds, message)
    # A warning needs a gap that is both large and beyond chance.
    is_displaced = sixth >= _constant("birth_displacement_ratio") * fifth and sixth - fifth > 2 * (sixth + fifth) ** 0.5
    message = (
        f"births are dated in the sixth year before the interview, against {fifth:,} in the fifth. "
        "A large excess suggests that births were displaced across the five-year boundary."
    )
    yield from _counted("birth_displacement", "warning" if is_displaced else "info", sixth, message)


def odd_places(women: pl.DataFrame, weights: pl.DataFrame, region_names: list[str]) -> Iterator[Row]:
    empty = weights.drop_nulls().group_by("region").agg(pl.len(), pl.max("v005")).filter(v005=0)
    for region, count, _ in empty.iter_rows():
        message = (
            f"women in {region_names[region]} all have weight 0, so that region has no results. To analyse it, set "
            "`weight` to its own."
        )
        yield from _counted("zero_weight_region", "warning", count, message)
    clusters = women.group_by("cluster_key").agg(pl.len(), is_split=pl.min("region") != pl.max("region"))
    message = (
        "women are in clusters whose number occurs in several regions. If the numbers start again in each region, "
        "set `cluster: [v024, v021]`; otherwise national standard errors treat them as one cluster."
    )
    yield from _counted("cluster_spans_regions", "warning", int(clusters.filter("is_split")["len"].sum()), message)
    answers = women.select(
        region=pl.col("region").count(),
        district=pl.col("district").count(),
        residence=pl.col("v025").is_between(1, 2).sum(),
        education=pl.col("v133").is_between(0, 30).sum(),
        wealth=pl.col("v191").count(),
        caste=pl.col("caste").is_between(1, 4).sum(),
    )
    for dimension, count in answers.row(0, named=True).items():
        message = f"women have no answer on {dimension} and are left out of that dimension only."
        yield from _counted("rows_left_out", "info", women.height - count if count else 0, message)
