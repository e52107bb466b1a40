"""A change or a gap in plain sentences. A term that is not measured, or whose interval holds 0, is no finding."""

from proxdet.errors import Row
from proxdet.model.determinants import DETERMINANTS
from proxdet.outputs.content.wording import LEVEL, listing

ROUNDS = ("first_round", "previous_round")
# Anything smaller would be printed as 0.00.
_LEAST = 0.005


def _area(name: str) -> str:
    return name.replace("Whole survey", "the whole survey")


def _side(row: Row, side: str) -> str:
    """By what sets it apart from the other side."""
    area, group = _area(row[f"{side}area"]), row[f"{side}group"]
    if row["area"] != row["base_area"]:
        name = f"{area} ({group})" if group else area
    else:
        name = group or (f"all of {area}" if row["group"] or row["base_group"] else area)
    return name if row["survey_id"] == row["base_survey_id"] else f"{name} in {row[f'{side}where']}"


def whose(row: Row) -> str:
    """As in "poorest third against richest third"."""
    if row["kind"] in ROUNDS:
        return f"{row['area']}, {row['base_when']} to {row['when']}"
    own, base = _side(row, ""), _side(row, "base_")
    dimension, colon, _ = own.partition(": ")
    return f"{own} against {base.removeprefix(dimension + colon) if colon else base}"


def term_label(determinant: str, exposure: str) -> str:
    return "sexual exposure" if (determinant, exposure) == ("marriage", "sexual") else determinant


def holds_zero(row: Row, figure: str) -> bool:
    return row[f"{figure}_lower"] is not None and row[f"{figure}_lower"] <= 0 <= row[f"{figure}_upper"]


def findings(row: Row) -> list[str]:
    """The determinants whose terms are findings, from the largest down."""
    names = [name for name in DETERMINANTS if row[name] is not None and name not in row["unmeasured"]]
    found = [name for name in names if not holds_zero(row, name) and abs(row[name]) >= _LEAST]
    return sorted(found, key=lambda name: -abs(row[name]))


def _how_far(row: Row) -> str:
    births, own, base = row["tfr_difference"], f"{row['tfr_observed']:.2f}", f"{row['base_tfr']:.2f}"
    if row["kind"] in ROUNDS:
        moved = (
            f"{'rose' if births > 0 else 'fell'} by {abs(births):.2f} births"
            if abs(births) >= _LEAST
            else "was unchanged"
        )
        return f"In {_area(row['area'])}, the TFR {moved}, from {base} in {row['base_when']} to {own} in {row['when']}."
    shared = [_area(row["area"])] if row["area"] == row["base_area"] and row["group"] and row["base_group"] else []
    shared += [row["where"]] if row["survey_id"] == row["base_survey_id"] else []
    name = whose(row) + (f" ({', '.join(shared)})" if shared else "")
    gap = f"{abs(births):.2f} births {'higher' if births > 0 else 'lower'}" if abs(births) >= _LEAST else "the same"
    return f"{name[0].upper()}{name[1:]}: the TFR is {gap}, at {own} against {base}."


def _beyond_error(row: Row) -> str:
    if row["tfr_difference_lower"] is None:
        return "That is not tested against sampling error."
    interval = f"({LEVEL} interval {row['tfr_difference_lower']:+z.2f} to {row['tfr_difference_upper']:+z.2f})"
    if holds_zero(row, "tfr_difference"):
        return f"That is within sampling error {interval}, and so may be chance."
    return f"That is beyond sampling error {interval}."


def _terms(row: Row) -> list[str]:
    down, up = ("lowered", "raised") if row["kind"] in ROUNDS else ("lowers", "raises")
    label = {name: term_label(name, row["exposure"]) for name in DETERMINANTS}
    found = findings(row)
    moves = [f"{label[name]} {up if row[name] > 0 else down} it by {abs(row[name]):.2f}" for name in found]
    said = [f"{listing(moves).capitalize()}."] if moves else []
    rest = [name for name in DETERMINANTS if name not in found]
    unmeasured = [name for name in rest if name in row["unmeasured"]]
    within = [name for name in rest if name not in unmeasured and holds_zero(row, name)]
    none = [name for name in rest if name not in (*unmeasured, *within)]
    hidden = ", though part of the sum" if any(abs(row[name]) >= _LEAST for name in unmeasured) else ""
    for names, verdict in ((within, "within error"), (none, "under 0.01"), (unmeasured, f"not measured{hidden}")):
        if names:
            terms = listing(label[name] for name in names)
            said.append(f"The terms of {terms} are {verdict}." if names[1:] else f"The term of {terms} is {verdict}.")
    return said


def _unexplained(row: Row) -> str:
    left = f"The determinants leave {row['implied_fecundity']:+z.2f} unexplained"
    if "implied_fecundity" in row["unmeasured"]:
        return f"{left}, which is no finding: it mirrors a term that is not measured."
    remarks = {"is within error": holds_zero(row, "implied_fecundity"), "holds abortion too": row["holds_abortion"]}
    which = [remark for remark, applies in remarks.items() if applies]
    return f"{left}, which {listing(which)}." if which else f"{left}."


def difference(row: Row) -> list[str]:
    """Of a row of `Comparisons`."""
    if row["reliability"] == "suppress":
        name = whose(row)
        return [f"{name[0].upper()}{name[1:]}: not to be published. The notes say why."]
    said = [_how_far(row), _beyond_error(row)]
    if row["implied_fecundity"] is None:
        said.append("No method can say why: that needs all four indices on both sides.")
    else:
        said += [*_terms(row), _unexplained(row)]
    remarks = {
        "The terms are not tested either.": row["tfr_difference_lower"] is None
        and row["implied_fecundity"] is not None,
        "The two sides rest on different questions, or asked different women.": row["cc_questions_differ"],
        "The borders changed between the rounds.": row["borders_changed"],
        "The sample is small.": row["reliability"] == "caution",
    }
    return said + [remark for remark, applies in remarks.items() if applies]
