"""Holds each coded variable against the codes that DHS uses, and against the women's other answers."""

import polars as pl

from proxdet.errors import Row
from proxdet.project import seed
from proxdet.reading.dhs.consistency import CHECKS
from proxdet.reading.dhs.variables import Variables, codes_mend
from proxdet.reading.draft import Draft

# Codes that DHS does not use, in a run from 0 or 1, are renumbered and not mistyped if more women than this have them,
# or if nobody has DHS's first code.
_MISTYPED = 0.05


def _known_codes(row: Row) -> list[int]:
    spans = [[int(end) for end in span.split("-")] for span in row["known_codes"].split()]
    return [code for span in spans for code in range(span[0], span[-1] + 1)]


def check_codes(variables: Variables, women: pl.DataFrame, sources: dict[str, str], draft: Draft) -> None:
    """Doubts codes that seem renumbered, and reports stray ones. `sources` gives each variable's column."""
    for row in seed("dhs_variables"):
        variable = row["variable"]
        if not row["known_codes"] or variable not in sources:
            continue
        codes, doubtful = women[variable], variables.doubtful.get(variable)
        name = f"{variables.spelling(sources[variable])} ({row['meaning']})"
        present = sorted(set(codes.unique()) - {None})
        stray_codes = sorted(set(present) - set(_known_codes(row)))
        strays = int(codes.is_in(stray_codes).sum()) if stray_codes else 0
        listing = ", ".join(map(str, stray_codes[:10]))
        check = CHECKS.get("food" if row["role"] == "food" else variable)
        verdict = check.verdict(codes, women) if check and (doubtful or len(present) > 1) else None

        problem = None
        is_run = bool(strays) and present[0] in (0, 1) and present[-1] - present[0] + 1 == len(present)
        if is_run and (strays > _MISTYPED * codes.count() or present[0] > _known_codes(row)[0]):
            problem = f"{strays:,} women have {listing}, which DHS does not use"
        elif check and verdict is False:
            problem = f"in any survey {check.claim}, and here that does not hold"
        elif doubtful and not verdict:
            problem = f"its label {doubtful[0].label!r} is unknown, and the women's answers cannot confirm its number"
        if problem:
            advice = codes_mend(variable, doubtful[0]) if doubtful else "map its values under `codes` in a config file"
            draft.refuse_unless_forced(
                f"{draft.file}: {name} seems to be renumbered, as R, pandas and Stata do to categories: {problem}",
                f"Export it with DHS's own codes, or {advice}.",
            )
        if strays:
            message = (
                f"{name} has unknown codes for {strays:,} women: {listing}. They count as no answer. If they mean "
                "something else, map them under `codes` in a config file."
            )
            draft.warn("unknown_codes", message, strays)
