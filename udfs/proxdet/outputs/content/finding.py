"""An area's result in at most 60 words: how its fertility changed and why, or else what holds it down."""

import polars as pl

from proxdet.errors import Row
from proxdet.outputs.content.agreement import factor_labels
from proxdet.outputs.content.caveats import RUN
from proxdet.outputs.content.differences import findings, term_label
from proxdet.outputs.content.selection import select, with_disputed
from proxdet.outputs.content.views import Views
from proxdet.outputs.content.wording import NOT_SIGNIFICANT, capital, finding, has_shares, leaders, listing

MOST_WORDS = 60
# Anything smaller would be printed as 0.00.
_LEAST = 0.005
_ESTIMATE = (
    *(*RUN, "survey_id", "area", "reliability", "exposure", "abortion_source", "unmeasured", "fits_badly"),
    *("low_abortion", "tfr_observed", "tfr_predicted", r"^share_[a-z]+(_lower|_sampling_lower|_leads|_rank)?$"),
)


def _fitting(sentences: list[str], last: list[str]) -> list[str]:
    """The first and the `last`, and between them as many as fit, in order."""
    kept, words = sentences[:1], len(" ".join([sentences[0], *last]).split())
    for sentence in sentences[1:]:
        if words + (more := len(sentence.split())) <= MOST_WORDS:
            kept.append(sentence)
            words += more
    return kept + last


def _area(row: Row) -> str:
    return str(row["area"]).replace("Whole survey", "the whole survey")


def _terms(change: Row, has_moved: bool) -> str:
    """The two largest that are findings."""
    total, names = change["tfr_difference"], findings(change)[:2]
    if not names:
        return "No determinant accounts for a measurable part of it." if has_moved else ""
    label = {name: term_label(name, change["exposure"]) for name in names}
    moves = {
        name: f"{label[name]} {'raised' if change[name] > 0 else 'lowered'} fertility by {abs(change[name]):.2f}"
        for name in names
    }
    first, *others = names
    if has_moved and 0 < change[first] / total <= 1:
        moves[first] = (
            f"{label[first]} accounts for {abs(change[first]):.2f} of the {'rise' if total > 0 else 'fall'} of "
            f"{abs(total):.2f}"
        )
        for name in others:
            if change[name] * total > 0:
                moves[name] = f"{label[name]} for {abs(change[name]):.2f}"
    joint = ", while " if others and change[first] * change[others[0]] < 0 else ", and "
    return capital(joint.join(moves.values())) + "."


def _of_change(change: Row, labels: dict[str, str]) -> list[str]:
    total, earlier, later = change["tfr_difference"], f"{change['base_tfr']:.2f}", f"{change['tfr_observed']:.2f}"
    start, end = change["base_when"], change["when"]
    has_moved = change["tfr_is_significant"] is not False and abs(total) >= _LEAST
    if has_moved:
        moved = (
            f"{'rose' if total > 0 else 'fell'} from {earlier} to {later} births per woman between {start} and {end}"
        )
    else:
        moved = f"was {earlier} births per woman in {start} and {later} in {end}"
    residual = change["implied_fecundity"]
    is_a_finding = change["implied_fecundity_is_significant"] is not False and abs(residual) >= _LEAST
    sentences = {
        f"Fertility in {_area(change)} {moved}.": True,
        f"The change is {NOT_SIGNIFICANT}.": change["tfr_is_significant"] is False,
        _terms(change, has_moved): True,
        f"The residual{', including abortion,' if change['holds_abortion'] else ''} is {residual:+.2f}.".replace(
            "-", "−"
        ): (is_a_finding and "implied_fecundity" not in change["unmeasured"]),
        "Nothing is tested for significance.": change["tfr_is_significant"] is None,
    }
    disputed = [labels.get(name, name) for name in change["disputed"]]
    caveats = {
        f"Methods disagree on {listing(disputed or [''])}.": disputed,
        "The borders changed.": change["borders_changed"],
        "The rounds asked different questions.": change["cc_questions_differ"],
        "The sample is small.": change["reliability"] == "caution",
    }
    said, last = ([text for text, applies in texts.items() if text and applies] for texts in (sentences, caveats))
    return _fitting(said, last)


def _of_level(row: Row, sentences: list[str]) -> list[str]:
    if row["tfr_observed"] is None:
        return _fitting(sentences, [])
    level = f"Fertility in {_area(row)} " + ("was" if row["fieldwork"] else "is")
    level += f" {row['tfr_observed']:.2f} births per woman" + (f" in {row['fieldwork']}." if row["fieldwork"] else ".")
    return _fitting([level, *sentences[1:]], [])


def area_findings(views: Views, which: pl.Expr | bool = True) -> pl.DataFrame:
    """For each area and method, in sentences: the `headline`, whose first is a title, and `finding`, on its shares.

    The headline is of the longest change that the method explains, where there is one: that `since` a population.
    """
    changes = views.compared.of_areas.filter(which).drop_nulls("implied_fecundity")
    changes = with_disputed(changes.unique(RUN, keep="first"), views.tables["method_agreement"])
    rows = changes.drop("messages", "finding", "own", "^method_.*$", "^.*_(rate|lower|upper)$").iter_rows(named=True)
    change_of, labels = {(row["population_id"], row["method"]): row for row in rows}, factor_labels(views.methods)
    areas = views.estimates.filter(which, dimension="total").select(_ESTIMATE)
    areas = areas.join(views.surveys.select("survey_id", "fieldwork"), on="survey_id", maintain_order="left")
    found = []
    for row in areas.iter_rows(named=True):
        sentences = finding(row, views.rankings.get(row["population_id"]))
        change = change_of.get((row["population_id"], row["method"]))
        headline = _of_change(change, labels) if change else _of_level(row, sentences)
        leading = "\0".join(leaders(row)) if has_shares(row) else None
        found.append(("\0".join(headline), "\0".join(sentences), leading, change and change["base_population_id"]))
    texts = pl.DataFrame(found, dict.fromkeys(("headline", "finding", "leaders", "since"), pl.String), orient="row")
    return areas.select(RUN).hstack(texts.with_columns(pl.exclude("since").str.split("\0")))


def finding_text(views: Views, survey: str | None = None, method: str | None = None, area: str | None = None) -> str:
    """What the report opens with."""
    chosen = select(views, survey, method, area)
    is_chosen = (pl.col("population_id") == chosen.area["population_id"]) & (pl.col("method") == chosen.method)
    headlines = area_findings(views, is_chosen)["headline"].list.join(" ")
    return headlines[0] if len(headlines) else f"There are figures for subgroups of {chosen.area['area']} alone."
