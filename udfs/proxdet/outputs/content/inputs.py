"""What went into the indices, and what the model leaves out, as readers see them."""

from collections.abc import Iterable, Mapping

import polars as pl

from proxdet.outputs.content.caveats import masked, own_messages, together
from proxdet.outputs.content.wide import widened
from proxdet.project import seed_column

# Each indicator's heading. All but the sterility index are shown in percent.
INDICATORS = {
    "married": "Married or in a union",
    "contraceptive_prevalence": "Contraceptive prevalence, married women",
    "all_women_prevalence": "Contraceptive prevalence, all women",
    "unmet_need": "Unmet need",
}
LEFT_OUT = {
    "childless": "Childless at 40-49",
    "infecund": "Infecund or menopausal",
    "spouse_away": "Spouse lives elsewhere",
    "no_recent_sex": "No sex in the last 4 weeks",
    "hysterectomy": "Hysterectomy",
    "sterility_index": "Sterility index",
}
AMONG = (
    "Childlessness is among women ever in a union, and hysterectomy among all women. The others are among women in a "
    "union who answered. No recent sex excludes postpartum abstinence. DHS counts only non-users as infecund, so "
    "that figure falls as use rises. These figures enter no index or share, though some methods count a recent "
    "hysterectomy as infecundability. The formula of the sterility index is not checked against the original paper."
)
SYMBOLS = (
    "f: age-specific fertility rate. m: proportion married or sexually exposed. g: their fertility rate. u: their "
    "contraceptive prevalence. o: overlap of use with infecundability. e: contraceptive effectiveness. i: duration of "
    "postpartum infecundability. ab: abortions per woman per year. b: births averted per abortion. r: fecundity "
    "adjustment. ff: fecundity rate. TM: total marital fertility rate. TAR: total abortion rate."
)
STATES = {
    "amenorrhea": "Amenorrhea",
    "abstinence": "Abstinence",
    "insusceptible": "Insusceptibility",
    "breastfeeding": "Breastfeeding",
}
CONTRACEPTIVES = {
    name: name.replace("_", " ").capitalize().replace("Iud", "IUD")
    for name in seed_column("contraceptives", "contraceptive")
}
_KEY = ["population_id"]


def field_of(measure: str) -> str:
    return measure if measure == "sterility_index" else f"{measure}_pct"


def _indicators(table: pl.DataFrame, measures: Iterable[str]) -> pl.DataFrame:
    """Each is masked by its own denominator. An interval of no width is none."""
    is_index, is_shown = pl.col("measure") == "sterility_index", pl.col("reliability").ne_missing("suppress")
    scale = pl.when(is_index).then(1).otherwise(100)
    table = table.filter(pl.col("measure").is_in(list(measures))).with_columns(
        pl.when(is_shown).then(pl.col("estimate") * scale).name.keep(),
        pl.when(is_shown, pl.col("upper") - pl.col("lower") > 1e-12).then(pl.col("lower", "upper") * scale).name.keep(),
        field=pl.when(is_index).then("measure").otherwise(pl.col("measure") + "_pct"),
        # Its mark, or AMONG, says as much.
        row_flags=pl.col("row_flags").str.replace_all("indicator_(too_few_women|small_sample)|sterility_formula", ""),
    )
    parts = {"estimate": "", "lower": "_lower", "upper": "_upper", "reliability": "_reliability"}
    return widened(table, _KEY, "field", map(field_of, measures), parts)


def described(tables: Mapping[str, pl.DataFrame]) -> pl.DataFrame:
    """A row for each population: its indicators, its durations, and the percent who use each contraceptive.

    What the model leaves out has notes of its own, `left_out_messages`.
    """
    flags = tables["flags"].filter(pl.col("method").is_null())
    flags = flags.group_by(_KEY).agg(codes="code", messages="message")
    mix = tables["method_mix"].with_columns(pl.col("prevalence") * 100, row_flags=pl.lit(None, pl.String))
    mix = widened(mix, _KEY, "contraceptive", CONTRACEPTIVES, {"prevalence": "_use_pct"}).drop("own")
    # A sample in which nobody uses a contraceptive has 0 users. A table that does not list it says nothing.
    uses, is_counted = pl.col("^.*_use_pct$"), pl.col("source").is_in(["microdata", "simulated"])
    rows = tables["population_inputs"].join(mix, on=_KEY, how="left", maintain_order="left")
    rows = rows.with_columns(
        uses.fill_null(pl.when(is_counted, pl.col("contraceptive_prevalence").is_not_null()).then(0.0))
    )
    rows = rows.join(flags, on=_KEY, how="left", maintain_order="left")
    rows = masked(rows.with_columns(messages=together("messages", own_messages(rows))))
    left_out = _indicators(tables["indicators"], LEFT_OUT).rename({"own": "of_left_out"})
    for columns in (_indicators(tables["indicators"], INDICATORS), left_out):
        rows = rows.join(columns, on=_KEY, how="left", maintain_order="left")
    return rows.with_columns(
        messages=together("messages", "own"), left_out_messages=together("messages", "of_left_out")
    )
