"""The section Results: a short paragraph on each table. Each takes the name of its table, such as "Table 2"."""

from collections import Counter
from collections.abc import Iterator

from proxdet.errors import Row
from proxdet.model.determinants import DETERMINANTS
from proxdet.outputs.content.agreement import factor_labels
from proxdet.outputs.content.differences import findings, term_label
from proxdet.outputs.content.wording import NOT_SIGNIFICANT, capital, finding, has_shares, listing
from proxdet.outputs.paper.cells import LEAST, interval, number, sentence, with_minus_signs
from proxdet.outputs.paper.difference_tables import agreement, pair_name, period
from proxdet.outputs.paper.level_tables import sample_rows, with_inputs
from proxdet.outputs.paper.parts import Paragraph, paragraph
from proxdet.outputs.paper.scope import Scope

_TRAITS = {
    ("union", "current"): "were in a union",
    ("residence", "urban"): "lived in urban areas",
    ("education", "10+ years"): "had 10 or more years of schooling",
}
_SIGNIFICANCE = {True: "statistically significant", False: NOT_SIGNIFICANT, None: "not tested for significance"}


def _in(scope: Scope, row: Row) -> str:
    """A lone survey's year is in the title."""
    return f" in {scope.when[row['survey_id']]}" if scope.ids[1:] else ""


def _caution(row: Row) -> str:
    return " (a small sample)" if row["reliability"] == "caution" else ""


def on_sample(scope: Scope, table: str) -> Iterator[Paragraph]:
    rows = sample_rows(scope)
    sentences = []
    for survey_id in dict.fromkeys((rows[-1]["survey_id"], rows[0]["survey_id"])):
        own = [row for row in rows if row["survey_id"] == survey_id]
        shares = {(row["characteristic"], row["category"]): row["women_pct"] for row in own}
        if traits := [f"{number(shares[key], 1)}% {words}" for key, words in _TRAITS.items() if key in shares]:
            women = "ever-married women" if own[0]["is_ever_married_sample"] else "women"
            sentences.append(f"Of the {women}{_in(scope, own[0])}, {listing(traits)}.")
    yield paragraph(f"{table} describes the women who were interviewed.", *sentences)


def _level(scope: Scope, rows: list[Row], field: str, decimals: int, unit: str) -> str | None:
    """In the first round that has it, and the last."""
    known = [row for row in rows if row.get(field) is not None]
    shown = [*known[:1], *known[1:][-1:]]
    values = (
        f"{number(row[field], decimals)}{unit if unit == '%' or row is shown[0] else ''}"
        f"{interval(row, field, decimals)}{_in(scope, row)}{_caution(row)}"
        for row in shown
    )
    return " and ".join(values) or None


def _shares(scope: Scope, row: Row) -> list[str]:
    if row["reliability"] == "suppress":
        return [f"The model's estimates{_in(scope, row)} are suppressed."]
    if not has_shares(row):
        return [f"The data do not give all four indices{_in(scope, row)}."]
    # The finding opens on the TFR, which has been given.
    first, *others = finding(row, scope.views.rankings.get(row["population_id"]))[row["tfr_observed"] is not None :]
    return [f"{capital(_in(scope, row).strip())}, {first[0].lower()}{first[1:]}" if scope.ids[1:] else first, *others]


def on_model(scope: Scope, table: str) -> Iterator[Paragraph]:
    rows = with_inputs(scope, scope.totals)
    last = rows[-1]
    levels = {
        "The observed TFR was": _level(scope, rows, "tfr_observed", 2, " births per woman"),
        "Contraceptive prevalence among women in a union was": _level(
            scope, rows, "contraceptive_prevalence_pct", 1, "%"
        ),
        "Postpartum infecundability lasted": _level(scope, rows, "infecundable_months", 1, " months"),
    }
    predicted = None if last["fits_badly"] else _level(scope, [last], "tfr_predicted", 2, "")
    yield paragraph(
        f"{table} gives the model's inputs and results.",
        *(f"{start} {level}." for start, level in levels.items() if level),
        *_shares(scope, last),
        predicted and f"The model predicts a TFR of {predicted}.",
    )


def _tfr_range(rows: list[Row], among: str) -> str | None:
    known = sorted((row for row in rows if row["tfr_observed"] is not None), key=lambda row: row["tfr_observed"])
    if len(known) < 2:
        return None

    def at(row: Row) -> str:
        return f"{number(row['tfr_observed'], 2)} ({row['name']}{', a small sample' if _caution(row) else ''})"

    return f"Among the {among} shown, the observed TFR ranged from {at(known[0])} to {at(known[-1])}."


def _leaders(rows: list[Row], among: str) -> str | None:
    ranked = [(row, [name for name in DETERMINANTS if row[f"share_{name}_leads"]]) for row in rows if has_shares(row)]
    # A survey's subgroups are not ranked.
    if len(ranked) < 2 or not all(first for _, first in ranked):
        return None
    alone = Counter(term_label(first[0], row["exposure"]) for row, first in ranked if len(first) == 1)
    counts = [f"{name} in {count}" for name, count in alone.most_common()]
    ties = len(ranked) - alone.total()
    said = [f"the largest inhibiting effect was that of {listing(counts)}"] if counts else []
    said += (
        [f"two or more determinants tied for the largest{'' if counts else ' inhibiting effect'} in {ties}"]
        if ties
        else []
    )
    return f"Of the {len(ranked)} {among} with all four indices, {'; '.join(said)}."


def on_breakdown(scope: Scope, table: str) -> Iterator[Paragraph]:
    groups = dict(scope.views.names.select("population_id", "group").iter_rows())
    rows = [row for row in scope.breakdown if (row["area_level"], row["dimension"]) != ("national", "total")]
    areas = [row | {"name": row["area"]} for row in rows if row["dimension"] == "total"]
    subgroups = [
        row | {"name": groups[row["population_id"]] + ("" if row["area_level"] == "national" else f", {row['area']}")}
        for row in rows
        if row["dimension"] != "total"
    ]
    kinds = {
        "regions" if all(row["area_level"] == "region" for row in areas) else "areas": areas,
        "subgroups": subgroups,
    }
    shown = listing(kind for kind, own in kinds.items() if own)
    masked = sum(row["reliability"] == "suppress" for row in rows)
    yield paragraph(
        f"{table} gives the results for the {shown}{_in(scope, rows[0])}.",
        *(say(own, kind) for kind, own in kinds.items() for say in (_tfr_range, _leaders)),
        f"The estimates of {masked} of these populations are suppressed." if masked else None,
    )


def _residual(row: Row) -> str:
    holds = ", including abortion," if row["holds_abortion"] else ""
    return f"the residual{holds} was {number(row['implied_fecundity'], 2, '+')}"


def _terms(row: Row) -> Iterator[str]:
    """A term that is not measured, or not significant, is no finding."""
    if row["implied_fecundity"] is None:
        yield "It cannot be decomposed, since that needs all four indices on both sides."
        return
    label, found = {name: term_label(name, row["exposure"]) for name in DETERMINANTS}, findings(row)
    if found:
        parts = (
            f"{label[name]} {'contributed ' if name == found[0] else ''}{number(row[name], 2, '+')}"
            f"{' births' if name == found[0] else ''}{interval(row, name)}"
            for name in found
        )
        yield f"{capital(listing(parts))}."
    unmeasured = [name for name in DETERMINANTS if name in row["unmeasured"]]
    chance = [name for name in DETERMINANTS if name not in unmeasured and row[f"{name}_is_significant"] is False]
    for names, verdict in ((chance, NOT_SIGNIFICANT), (unmeasured, "not measured")):
        if names:
            noun, verb = ("contributions", "were") if names[1:] else ("contribution", "was")
            yield f"The {noun} of {listing(label[name] for name in names)} {verb} {verdict}."
    residual = capital(_residual(row))
    if "implied_fecundity" in row["unmeasured"]:
        yield f"{residual}, but mirrors a contribution that was not measured, and is no finding."
    else:
        yield f"{residual}{interval(row, 'implied_fecundity')}."
    yield from map(sentence, row["method_sentences"] or [])


def _remarks(row: Row) -> Iterator[str]:
    remarks = {
        "The two sides rest on different questions, or on questions put to different women.": row[
            "cc_questions_differ"
        ],
        "The borders changed between the rounds.": row["borders_changed"],
        "The sample is small.": row["reliability"] == "caution",
    }
    return (remark for remark, applies in remarks.items() if applies)


def _difference(row: Row, noun: str) -> str:
    size = f"{number(row['tfr_difference'], 2, '+')} births per woman{interval(row, 'tfr_difference')}"
    return f"a {noun} of {size}, which was {_SIGNIFICANCE[row['tfr_is_significant']]}"


def _area_changes(scope: Scope) -> str | None:
    """Their period may be shorter than the total's."""
    shown = [row for row in scope.area_changes if row["tfr_difference"] is not None]
    if not shown:
        return None

    def outcome(row: Row) -> str:
        if row["tfr_is_significant"] is False or abs(row["tfr_difference"]) < LEAST:
            return "did not change significantly" if row["tfr_is_significant"] is False else "was unchanged"
        return ("fell" if row["tfr_difference"] < 0 else "rose") + (
            " significantly" if row["tfr_is_significant"] else ""
        )

    counts = listing(f"{words} in {count}" for words, count in Counter(map(outcome, shown)).most_common())
    first, *others = {period(scope, row) for row in shown}
    when = ", each over the period that the table gives" if others else f" from {first}"
    return f"Of the {len(shown)} area{'s' * (len(shown) > 1)} that can be compared{when}, the TFR {counts}."


def on_change(scope: Scope, table: str) -> Iterator[Paragraph]:
    shown = [row for row in scope.changes if row["reliability"] != "suppress"]
    sentences = [f"{table} decomposes the change in the TFR."]
    for row in shown[-1:]:
        rates = f"from {number(row['base_tfr'], 2)} to {number(row['tfr_observed'], 2)}"
        sentences += [
            f"Over the period {period(scope, row)} it went {rates}, {_difference(row, 'change')}.",
            *_terms(row),
            *_remarks(row),
        ]
    if steps := [
        f"{number(row['tfr_difference'], 2, '+')}{interval(row, 'tfr_difference')} from {period(scope, row)}"
        for row in shown[:-1]
    ]:
        sentences.append(f"The change in the TFR was {listing(steps)}.")
    yield paragraph(*sentences, _area_changes(scope))


def _trend(scope: Scope, row: Row) -> str | None:
    if row["trend"] is None:
        return None
    since, size = scope.when[row["earlier_survey_id"]], f"{number(row['tfr'], 2, '+')}{interval(row, 'tfr')}"
    if row["tfr_is_significant"] is False:
        return f"The differential has not changed significantly since {since}."
    trend = "not changed" if row["trend"] == "unchanged" else row["trend"]
    return f"The differential has {trend} since {since}: it changed by {size}."


def _differential(scope: Scope, row: Row) -> Iterator[str | None]:
    """In brief: the table has the other terms."""
    if row["reliability"] == "suppress":
        yield f"The comparison of {pair_name(scope, row)} is suppressed."
        return
    size = f"{number(row['tfr_difference'], 2, '+')} births per woman{interval(row, 'tfr_difference')}"
    chance = f", which was {NOT_SIGNIFICANT}" if row["tfr_is_significant"] is False else ""
    yield f"For {pair_name(scope, row)}, the TFR differed by {size}{chance}."
    is_whole = "implied_fecundity" not in row["unmeasured"]
    residual = _residual(row) + (interval(row, "implied_fecundity") if is_whole else ", which is no finding")
    if findings(row):
        name = findings(row)[0]
        tested = "significant" if row[f"{name}_is_significant"] else "measured"
        largest = f"the largest {tested} contribution ({number(row[name], 2, '+')})"
        yield f"{capital(term_label(name, row['exposure']))} made {largest}, and {residual}."
    else:
        yield f"{capital(residual)}."
    yield from (f"The {brief}." for brief in map(with_minus_signs, row["method_briefs"] or []))
    yield from _remarks(row)
    yield from (_trend(scope, change) for change in scope.gap_changes(row)[:1])


def on_differentials(scope: Scope, table: str) -> Iterator[Paragraph]:
    rows = [rounds[-1] for rounds in scope.differentials]
    shown = [row for row in rows if row["reliability"] != "suppress"]
    unmeasured = sum("abortion" in row["unmeasured"] for row in shown)
    opening = paragraph(
        f"{table} decomposes the differences between groups.",
        "They were not tested for significance." * any(row["tfr_is_significant"] is None for row in shown),
        f"The contribution of abortion was not {'always ' * (unmeasured < len(shown))}measured." * bool(unmeasured),
        "The size of some contributions depends on the method." * any(row["method_notes"] for row in shown),
    )
    yield paragraph(opening.text, *_differential(scope, rows[0]))
    yield from (paragraph(*_differential(scope, row)) for row in rows[1:])


def opposed_terms(scope: Scope) -> list[str]:
    """Those that some methods find above 0 and others below."""
    labels, opposed = factor_labels(scope.views.methods), []
    for pair in scope.leading_pairs:
        terms = [labels.get(name, name) for name, row in agreement(scope, pair).items() if row["methods_disagree"]]
        opposed += [f"{listing(terms)} ({pair_name(scope, pair)})"] if terms else []
    return opposed


def on_methods(scope: Scope, table: str) -> Iterator[Paragraph]:
    pairs = [
        pair
        for pair in (*scope.changes[-1:], *scope.leading_pairs)
        if pair in scope.leading_pairs and agreement(scope, pair)
    ]
    labels, terms = factor_labels(scope.views.methods), agreement(scope, pairs[0])
    ranges = (
        " to ".join(dict.fromkeys(number(row[end], 2, "+") for end in ("lowest", "highest")))
        + f" for {labels.get(name, name)}"
        for name, row in terms.items()
    )
    opposed, is_tested = opposed_terms(scope), pairs[0]["tfr_is_significant"] is not None
    name = ("" if pairs[0] in scope.changes else "comparison of ") + pair_name(scope, pairs[0])
    yield paragraph(
        f"{table} repeats the decompositions by every method.",
        f"In the {name}, the methods gave contributions of {listing(ranges)}.",
        f"The methods disagree on the direction for {listing(opposed)}."
        if opposed
        else f"No contribution there is {'significantly ' * is_tested}positive by one method and negative by another.",
    )
