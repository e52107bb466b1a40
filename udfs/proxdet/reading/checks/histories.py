"""Birth histories that are cut or doubled. They are refused if the rates would be wrong, and else reported."""

from itertools import product

import polars as pl

from proxdet.reading.findings import Findings, FindingsAnd, Flag, Refusal, warning
from proxdet.reading.survey import Survey
from proxdet.settings.schema import DHS_WINDOW

_AGO, _WEIGHT = pl.col("interview_date") - pl.col("date"), pl.col("weight")
# Twins are under 4% of deliveries in every country. Shares above these are reported, and refused.
_MANY_TWINS, _TOO_MANY_TWINS = 0.05, 0.08
# A history of the last few births may leave this share of a long window unseen. The TFR is then some 2% too low.
_MOST_UNSEEN = 0.01
_WHOLE = "Name the whole history, with each birth once."


def _share_of(kind: pl.Expr) -> pl.Expr:
    return (_WEIGHT * kind).sum() / _WEIGHT.sum()


def _share(rows: pl.DataFrame, kind: pl.Expr) -> float:
    return float(rows.select(_share_of(kind)).item()) if rows.height else 0


def _is_beyond(rows: pl.DataFrame, kind: pl.Expr, share: float) -> bool:
    """Whether more than this share of the rows are of a kind, beyond chance. Two of them are chance in any file."""
    return rows.filter(kind).height > 2 and _share(rows, kind) > share + 2 * (share / rows.height) ** 0.5


def _check_doubles(deliveries: pl.DataFrame, survey: Survey) -> Findings:
    file, dates, is_multiple = survey.births_file, survey.name("date"), pl.col("babies") > 1
    counted_twins = deliveries.filter(pl.col("most") > 1)
    if (twice := counted_twins.filter(pl.col("rows") > 1).height) > max(1, counted_twins.height / 2):
        yield Refusal(
            f"{file} counts twins twice: {twice:,} deliveries have a row for each baby, and {survey.name('babies')} "
            "gives more than one baby on those rows, so every fertility rate would be too high",
            "Keep one row for each delivery, or drop that column.",
        )
        return
    # A file of young children, if it is appended, doubles the recent births alone.
    spans = {"": deliveries, " of the last three years": deliveries.filter(pl.col("ago") <= 36)}
    regions = deliveries.group_by("region").agg(pl.len(), share=_share_of(is_multiple)).drop_nulls()
    for region in regions.filter(pl.col("len") >= 30, pl.col("share") > 0.3)["region"].sort():
        spans[f" in {survey.region_names()[region]}"] = deliveries.filter(region=region)
    for share, (which, rows) in product((_TOO_MANY_TWINS, _MANY_TWINS), spans.items()):
        if _is_beyond(rows, is_multiple, share):
            cause = (
                f"{file} seems to list births twice: {_share(rows, is_multiple):.0%} of the deliveries{which} "
                f"({dates}) "
                "are of more than one baby, where twins are under 4% anywhere"
            )
            if share == _TOO_MANY_TWINS:
                yield Refusal(f"{cause}. Every fertility rate would be too high", _WHOLE)
            else:
                yield warning(
                    "duplicate_births", f"{cause}. All were counted. {_WHOLE}", rows.filter(is_multiple).height
                )
            return


def _reach(births: pl.DataFrame) -> int:
    """How many months back the births go. A stray old one does not count, but a month with its share does."""
    months = births.select(_AGO).to_series()
    reach, counts = int(months.quantile(0.995, "higher") or 0), dict(months.value_counts().iter_rows())
    while counts.get(reach + 1, 0) >= max(births.height / (reach + 1) / 5, 2):
        reach += 1
    return reach


def _months_short(births: pl.DataFrame, women: pl.DataFrame, window: int) -> int | None:
    """The length of a history that does not cover a window of months: for any woman, or for those interviewed
    first, where it starts at a date."""
    reach, start = _reach(births), births.select(pl.quantile("date", 0.005, "lower")).item()
    # So many births would fall in the months that are lacking that chance cannot explain their absence.
    if births.height * (window - reach) / (window + 1) >= 5:
        return reach + 1
    lengths = women.select(_WEIGHT, months=pl.col("interview_date") - start + 1)
    is_short = births.height * (window + 1 - pl.col("months")) / (window + 1) >= 5
    # A history of just enough months thins out towards its earliest date, but lacks no births beyond chance.
    months_lacking = lengths.select((window + 1 - pl.col("months")).clip(0).mean()).item()
    earlier = births.filter(pl.col("date") < start).height
    are_absent = earlier + 3 * earlier**0.5 < births.height * months_lacking / (window + 1) / 2
    return int(lengths["months"].bottom_k(1)[0]) if _share(lengths, is_short) > 0.05 and are_absent else None


def _too_short(months: int, births: pl.DataFrame, women: pl.DataFrame, survey: Survey) -> Refusal:
    """It names the longest window that would do."""
    fitting = next((w for w in range(months - 1, 11, -1) if not _months_short(births, women, w)), None)
    return Refusal(
        f"{survey.births_file} has the births of the last {months} months only ({survey.name('date')}), that of the "
        f"interview among them, and fertility rates need {survey.window} before that month, so they would be too low",
        f"{_WHOLE} If this is the whole, give --window {fitting} or less." if fitting else _WHOLE,
    )


def _share_unseen(women: pl.DataFrame, cut: pl.DataFrame, window: int) -> float:
    """Of the months of the window, those in which the `cut` mothers could have had a birth before the first listed."""
    months = (window - 12 - pl.col("first_child_months")).clip(0)
    return float(cut.select((_WEIGHT * months).sum()).item() / (window * women["weight"].sum()))


def _refuse_holes(births: pl.DataFrame, women: pl.DataFrame, survey: Survey) -> Findings:
    """Regions without any birth, and a history that stops before the interviews."""
    file, dates = survey.births_file, survey.name("date")
    older = women.filter(pl.col("age") >= 25).drop_nulls("region").group_by("region").agg(pl.len(), pl.sum("births"))
    if empty := [survey.region_names()[code] for code in older.filter(pl.col("len") >= 30, births=0)["region"].sort()]:
        cause = f"{file} has no births ({dates}) for the women of {', '.join(empty)}, so fertility would be too low"
        yield Refusal(cause, _WHOLE)
    recent = births.filter(_AGO <= 36)
    if (latest := recent.select(_AGO.quantile(0.005, "lower")).item() or 0) >= 3 and recent.height * latest / 37 >= 20:
        cause = f"{file} has no births in the {latest:.0f} months before the interview ({dates})"
        yield Refusal(f"{cause}, so every fertility rate would be too low", _WHOLE)


def _keeps_the_first(mothers: pl.DataFrame, most: int) -> bool:
    """Women with more births began younger. If the longest histories begin later, their first births were cut off."""
    began = pl.col("age") - pl.col("first_child_months") / 12
    longest, shorter = (mothers.filter(deliveries=count).select(began.mean()).item() for count in (most, most - 1))
    return shorter is not None and longest < shorter


def _keeps_first_and_last(mothers: pl.DataFrame) -> bool:
    """Of a history of two births at most. An older mother's two then lie further apart than successive births do, and
    an only child may be listed as both."""
    only, two = mothers.filter(deliveries=1), mothers.filter(deliveries=2)
    if _share(only, pl.col("births") == 2) > 0.5 > _share(two, pl.col("births") > 2):
        return True
    months = (pl.col("first_child_months") - pl.col("last_child_months")).filter(pl.col("age") >= 35)
    apart, count = two.select(apart=months.mean(), count=months.len()).row(0)
    return bool(count >= 20 and apart > (66 if _keeps_the_first(mothers, 2) else 96))


def _most_listed(mothers: pl.DataFrame) -> int | None:
    """The number of births at which the history is cut. Whole ones thin out towards their longest."""
    counts = dict(mothers["deliveries"].value_counts().iter_rows())
    most = int(mothers["deliveries"].quantile(0.995, "higher") or 0)
    is_heaped = counts[most] >= 30 and counts[most] > 0.75 * counts.get(most - 1, 0) and most == max(counts)
    # Few young mothers have had time for a second child.
    can_tell = mothers.filter(pl.col("age") >= 30).height >= 30 or mothers.height >= 200
    return most if (most == 1 or is_heaped) and can_tell else None


def _check_against_parity(women: pl.DataFrame, recent_are_whole: bool, survey: Survey) -> Findings:
    """`recent_are_whole` where the history is known to be cut only beyond the window of the rates."""
    lacking, name = pl.col("children_ever_born") - pl.col("births"), survey.name("children_ever_born")
    stated = women.filter(pl.col("children_ever_born").is_between(0, 30))
    if (count := stated.filter(lacking > 0).height) and not recent_are_whole:
        share = stated.select((_WEIGHT * lacking.clip(0)).sum() / (_WEIGHT * pl.col("children_ever_born")).sum()).item()
        message = (
            f"{count:,} women have fewer births in the history ({survey.name('date')}) than in {name}. It lacks "
            f"{stated.select(lacking.clip(0).sum()).item():,} births, so fertility may be too low. {_WHOLE}"
        )
        yield warning("short_birth_history", message, count)
        if share > 0.01:
            yield Flag("short_birth_history")
    if count := stated.filter(lacking < 0).height:
        message = f"{count:,} women have more births in the history than in {name}. All were counted. {_WHOLE}"
        yield warning("duplicate_births", message, count)


def check_histories(women: pl.DataFrame, births: pl.DataFrame, survey: Survey) -> FindingsAnd[bool]:
    """Of women aged 15-49, and their births. Gives whether the history goes all the way back."""
    deliveries = births.group_by("woman_key", "date").agg(
        pl.first("weight", "region"), pl.sum("babies"), most=pl.max("babies"), rows=pl.len(), ago=_AGO.first()
    )
    if deliveries.is_empty():
        return True
    counts = deliveries.group_by("woman_key").len("deliveries")
    mothers = women.select("woman_key", "weight", "age", "births", "children_ever_born", "^(first|last)_child_months$")
    mothers = mothers.join(counts, on="woman_key")
    file, dates, most = survey.births_file, survey.name("date"), _most_listed(mothers)
    if most == 2 and _keeps_first_and_last(mothers):
        yield Refusal(
            f"{file} has only each woman's first and last births ({dates}), as PMA's surveys do, so the births between "
            "them are lacking and every fertility rate would be wrong",
            "Name the whole history. If the survey has none, type its published rates into a summary table.",
        )
        return False
    yield from _check_doubles(deliveries, survey)
    yield from _refuse_holes(births, women, survey)
    years = int(births.select(_AGO.quantile(0.995, "higher")).item()) // 12 + 1
    # Some older woman's first child is over 16, unless only recent years were asked about, as in malaria surveys.
    is_recent_only = years <= 16 and mothers.filter(pl.col("age") >= 35).height >= 30
    window = survey.window
    longest = mothers.filter(pl.col("deliveries") == (most or 0), pl.col("first_child_months") <= window)
    at_risk, may_lack = longest.height, longest.filter(pl.col("children_ever_born").ne_missing(pl.col("births")))
    if months := _months_short(births, women, window):
        yield _too_short(months, births, women, survey)
    elif most == 1:
        cause = f"{file} has only each woman's last birth ({dates}), so every fertility rate would be too low"
        yield Refusal(cause, _WHOLE)
    elif most and _keeps_the_first(mothers, most):
        cause = f"{file} has only each woman's first {most} births ({dates}), so fertility would be too low"
        yield Refusal(cause, _WHOLE)
    elif window > DHS_WINDOW and _share_unseen(women, may_lack, window) > _MOST_UNSEEN:
        yield Refusal(
            f"{file} has only each woman's last {most} births ({dates}), and {may_lack.height:,} women may have had "
            f"more in the last {window} months, so fertility rates over that window would be too low",
            f"{_WHOLE} If this is the whole, give a shorter --window.",
        )
    elif most or is_recent_only:
        cut = f"each woman's last {most} births" if most else f"the last {years} years"
        effect = f"{at_risk:,} women may have had more in the last {window} months, so fertility may be too low"
        message = f"The birth history ({dates}) holds only {cut}. "
        message += f"{effect}. {_WHOLE}" if at_risk else "That is enough for the fertility rates."
        yield warning("short_birth_history", message, at_risk)
        if at_risk:
            yield Flag("short_birth_history")
    yield from _check_against_parity(women, bool(months or most or is_recent_only), survey)
    return not (months or is_recent_only)


def check_window(
    women: pl.DataFrame, pregnancies: pl.DataFrame, window: int
) -> FindingsAnd[tuple[int | None, int | None]]:
    """What a window other than DHS's leaves short. Gives the months that the births and the abortions cover, if few."""
    births, abortions = (pregnancies.filter(outcome=kind) for kind in ("birth", "abortion"))
    if window != DHS_WINDOW:
        yield Flag("other_window", str(window))
    if window > 60:
        yield Flag("oldest_ages_cut_short", str(window))
    of_abortions = _months_short(abortions, women, window) if window > DHS_WINDOW and abortions.height else None
    of_births = _months_short(births, women, DHS_WINDOW) if window < DHS_WINDOW and births.height else None
    if of_births and of_births < DHS_WINDOW:
        yield Flag("durations_cut_short", str(of_births))
    return of_births, of_abortions
