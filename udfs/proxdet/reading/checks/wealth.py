"""What is wrong in a wealth score: a code for no answer among its values, and ties that keep its groups from thirds."""

import re

import polars as pl

from proxdet.errors import Row
from proxdet.reading.checks.records import OF_AGE
from proxdet.reading.findings import Findings, FindingsAnd, Flag, note, warning
from proxdet.reading.survey import Survey

_SUSPECT_SHARE, _FROM_THIRDS = 0.02, 0.03
# A file may have codes for refused, unknown and missing side by side.
_MOST_CODES = 3
# The steps between fewer levels than this, such as bands of income, may be of any size.
_FEW_LEVELS = 20
_USUAL_CODE = re.compile(r"-?(9*[89]|9+[67]|88+|77+)|-\d")
_GROUPS = ("poorest", "middle", "richest")


def _quantile(levels: pl.DataFrame, share: float) -> float:
    """The first score that reaches this share of the women, with the margin of the model int_women."""
    reached = pl.col("weight").cum_sum() / pl.sum("weight") >= share - 1e-11
    return float(levels.filter(reached)["score"][0])


def _lies_apart(ends: pl.DataFrame, others: pl.DataFrame) -> bool:
    """Whether the scores at one end are further from the others than the middle half of those is wide. A code
    that is negative, where no score is, need not be so far."""
    scores = others["score"]
    gap = max(scores[0] - ends["score"][-1], ends["score"][0] - scores[-1])
    if gap <= scores.diff().quantile(0.5):
        return False
    are_usual = all(_USUAL_CODE.fullmatch(f"{score:.15g}") for score in ends["score"])
    if are_usual and ends["score"][-1] < 0 <= scores[0]:
        return True
    return (are_usual or len(scores) >= _FEW_LEVELS) and gap > _quantile(others, 0.75) - _quantile(others, 0.25)


def _flag_suspect_codes(levels: pl.DataFrame, survey: Survey) -> Findings:
    found = [levels.clear()]
    for count in range(1, min(_MOST_CODES, levels.height - 2) + 1):
        lowest, highest = (levels[:count], levels[count:]), (levels[-count:], levels[:-count])
        # One household with a fortune is no code, however far out it lies.
        found += [
            ends
            for ends, others in (lowest, highest)
            if ends["weight"].sum() > _SUSPECT_SHARE and ends["women"].sum() >= 10 and _lies_apart(ends, others)
        ]
    if (suspects := pl.concat(found).unique("score").sort("score")).is_empty():
        return
    codes, share = [f"{score:.15g}" for score in suspects["score"]], suspects["weight"].sum()
    message = (
        f"{survey.name('wealth_score')} is {' or '.join(codes)} for {share:.0%} of women, far outside its other "
        "values, so the wealth groups may be wrong. If it stands for no answer, say so in a config file: "
        f"codes: {{{survey.setting_name('wealth_score')}: {{{', '.join(f'{code}: null' for code in codes)}}}}}"
    )
    yield warning("suspect_code", message, int(suspects["women"].sum()))
    yield Flag("suspect_code", " or ".join(codes), dimension="wealth")


def _name_unequal_groups(levels: pl.DataFrame, survey: Survey) -> FindingsAnd[list[Row]]:
    cuts, score = [_quantile(levels, 1 / 3), _quantile(levels, 2 / 3)], pl.col("score")
    group = (score > cuts[0]).cast(int) + (score > cuts[1]).cast(int)
    shares = [float(levels.filter(group == place)["weight"].sum()) for place in range(3)]
    has_ties = (levels.filter(score.is_in(cuts))["women"] > 1).any()
    if not has_ties or all(abs(share - 1 / 3) <= _FROM_THIRDS for share in shares):
        return []
    labels = [
        {"variable": "category:wealth", "code": code, "label": f"{name} {share:.0%}", "is_code": False}
        for code, (name, share) in enumerate(zip(_GROUPS, shares, strict=True), start=1)
    ]
    detail = "{:.0f}, {:.0f} and {:.0f}%".format(*(100 * share for share in shares))
    message = (
        f"Women with the same {survey.name('wealth_score')} stay together, so the wealth groups are not thirds: from "
        f"the poorest, they hold {detail} of women. To keep its own groups, such as quintiles, name it under `by`."
    )
    yield note("unequal_wealth_groups", message)
    yield Flag("unequal_wealth_groups", detail, dimension="wealth")
    return labels


def check_wealth(women: pl.DataFrame, survey: Survey) -> FindingsAnd[list[Row]]:
    """Gives labels for the groups, where they are not thirds."""
    scored = women.select("age", "weight", score="wealth_score").filter(OF_AGE).drop_nulls("score")
    levels = scored.group_by("score").agg(pl.sum("weight"), women=pl.len()).sort("score")
    if levels.is_empty():
        return []
    levels = levels.with_columns(pl.col("weight") / pl.sum("weight"))
    yield from _flag_suspect_codes(levels, survey)
    return (yield from _name_unequal_groups(levels, survey))
