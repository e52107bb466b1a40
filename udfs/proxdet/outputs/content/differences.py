"""A change or a gap in plain sentences. A term that is not measured, or not significant, is no finding."""

from proxdet.errors import Row
from proxdet.model.determinants import DETERMINANTS
from proxdet.outputs.content.wording import LEVEL, NOT_SIGNIFICANT, capital, listing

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


def findings(row: Row) -> list[str]:
    """The determinants whose terms are findings, from the largest down. One that was not measured has no rank."""
    names = [name for name in DETERMINANTS if row[f"{name}_rank"] and row[f"{name}_is_significant"] is not False]
    return sorted((name for name in names if abs(row[name]) >= _LEAST), key=lambda name: row[f"{name}_rank"])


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
    return f"{capital(name)}: the TFR is {gap}, at {own} against {base}."


def _significance(row: Row) -> str:
    if row["tfr_is_significant"] is None:
        return "That is not tested for significance."
    interval = f"({LEVEL} interval {row['tfr_difference_lower']:+z.2f} to {row['tfr_difference_upper']:+z.2f})"
    return f"That is {'statistically significant' if row['tfr_is_significant'] else NOT_SIGNIFICANT} {interval}."


def _terms(row: Row) -> list[str]:
    down, up = ("lowered", "raised") if row["kind"] in ROUNDS else ("lowers", "raises")
    label = {name: term_label(name, row["exposure"]) for name in DETERMINANTS}
    found = findings(row)
    moves = [f"{label[name]} {up if row[name] > 0 else down} it by {abs(row[name]):.2f}" for name in found]
    said = [f"{listing(moves).capitalize()}."] if moves else []
    rest = [name for name in DETERMINANTS if name not in found]
    unmeasured = [name for name in rest if name in row["unmeasured"]]
    within = [name for name in rest if name not in unmeasured and row[f"{name}_is_significant"] is False]
    none = [name for name in rest if name not in (*unmeasured, *within)]
    hidden = ", though part of the sum" if any(abs(row[name]) >= _LEAST for name in unmeasured) else ""
    for names, verdict in ((within, NOT_SIGNIFICANT), (none, "under 0.01"), (unmeasured, f"not measured{hidden}")):
        if names:
            terms = listing(label[name] for name in names)
            said.append(f"The terms of {terms} are {verdict}." if names[1:] else f"The term of {terms} is {verdict}.")
    return said


def _residual(row: Row) -> str:
    residual = f"Residual{', including abortion' if row['holds_abortion'] else ''}: {row['implied_fecundity']:+z.2f}"
    if "implied_fecundity" in row["unmeasured"]:
        return f"{residual}, which is no finding, since it mirrors a term that is not measured."
    return f"{residual} ({NOT_SIGNIFICANT})." if row["implied_fecundity_is_significant"] is False else f"{residual}."


def difference(row: Row) -> list[str]:
    """Of a row of `Comparisons`."""
    if row["reliability"] == "suppress":
        return [f"{capital(whose(row))}: not to be published. The notes say why."]
    said = [_how_far(row), _significance(row)]
    if row["implied_fecundity"] is None:
        said.append("No method can say why: that needs all four indices on both sides.")
    else:
        said += [*_terms(row), _residual(row), *(row["method_sentences"] or [])]
    remarks = {
        "The terms are not tested either.": row["tfr_difference_lower"] is None
        and row["implied_fecundity"] is not None,
        "The two sides rest on different questions, or asked different women.": row["cc_questions_differ"],
        "The borders changed between the rounds.": row["borders_changed"],
        "The sample is small.": row["reliability"] == "caution",
    }
    return said + [remark for remark, applies in remarks.items() if applies]
