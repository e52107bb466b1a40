"""How far the methods agree, in words: on a term of a change or gap, and on which determinant ranks first."""

from collections.abc import Mapping, Sequence
from itertools import groupby

import polars as pl

from proxdet.errors import Row
from proxdet.outputs.content.caveats import together
from proxdet.outputs.content.wording import capital, listing

_NUMBERS = ("none", "one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten")
_TEXTS = pl.List(pl.String)
_SIDES = ("up", "down")


def factor_labels(methods: Mapping[str, Row]) -> dict[str, str]:
    """For a term that stands for all the methods. Any other factor goes by its own name."""
    exposures = {method["exposure"] for method in methods.values()}
    names = (name for exposure, name in (("union", "marriage"), ("sexual", "sexual exposure")) if exposure in exposures)
    return {"marriage": " or ".join(names), "implied_fecundity": "the residual", "tfr": "the TFR"}


def _example(term: Row, side: str, methods: Mapping[str, Row]) -> str:
    return f"{methods[term[f'example_{side}_method']]['label']}: {term[f'example_{side}_births']:+.2f}"


def _on_the_sign(term: Row, methods: Mapping[str, Row]) -> str:
    """It names a method on each side, and so holds beside any method's figure."""
    up, down = (_example(term, side, methods) for side in _SIDES)
    tested = "" if term["intervals_overlap"] is None else "significantly "
    return (
        f"the methods disagree on {term['label']}: its contribution ranges from {term['lowest']:+.2f} to "
        f"{term['highest']:+.2f}, and is {tested}positive by {term['methods_up']} of {term['methods']} ({up}) and "
        f"negative by {term['methods_down']} ({down})"
    )


def _texts(terms: Sequence[Row], methods: Mapping[str, Row]) -> tuple[list[str], list[str], list[str]]:
    opposed, apart = ([term for term in terms if term["methods_disagree"] is sign] for sign in (True, False))
    notes = [_on_the_sign(term, methods) for term in opposed]
    sentences = [f"{capital(note)}." for note in notes]
    if apart:
        ranges = (f"{term['label']} ({term['lowest']:+z.2f} to {term['highest']:+z.2f})" for term in apart)
        sentences.append(f"The size of the contribution depends on the method for {listing(ranges)}.")
        notes += [f"the size of the contribution of {term['label']} depends on the method" for term in apart]
    briefs = [
        f"methods disagree on {term['label']} ({', '.join(_example(term, side, methods) for side in _SIDES)})"
        for term in opposed
    ]
    return notes, sentences, briefs


def on_terms(table: pl.DataFrame, keys: list[str], methods: Mapping[str, Row]) -> pl.DataFrame:
    """From method_agreement, or gap_change: a row for each pair on which the methods part.

    `method_notes` go under a table, `method_sentences` in a paragraph, and `method_briefs` on a line.
    """
    parted = table.filter(
        pl.col("methods_disagree") | ~pl.col("intervals_overlap"), pl.col("reliability").ne_missing("suppress")
    )
    terms = parted.unique([*keys, "factor"], maintain_order=True).sort(keys, maintain_order=True)
    terms = terms.select(
        *keys,
        "^(methods.*|example_.*|lowest|highest|intervals_overlap)$",
        label=pl.col("factor").replace(factor_labels(methods)),
    )
    rows = [
        (*pair, *_texts(list(of_pair), methods))
        for pair, of_pair in groupby(terms.iter_rows(named=True), lambda term: [term[key] for key in keys])
    ]
    texts = dict.fromkeys(("method_notes", "method_sentences", "method_briefs"), _TEXTS)
    return pl.DataFrame(rows, {**dict.fromkeys(keys, pl.String), **texts}, orient="row")


def with_method_notes(pairs: pl.DataFrame) -> pl.DataFrame:
    """For rows that readers see without their sentences."""
    return pairs.with_columns(messages=together("method_notes", "messages"))


def count_in_words(number: int) -> str:
    return _NUMBERS[number] if number < len(_NUMBERS) else str(number)


def _ties(row: Row) -> str:
    tied = row["methods_first_in_tie"]
    if not tied:
        return ""
    return " (in a tie)" if tied == row["methods_ranking_first"] else f" ({count_in_words(tied)} of them in a tie)"


def on_ranks(method_range: pl.DataFrame) -> dict[str, str]:
    """A sentence for each population whose largest share depends on the method."""
    firsts = method_range.filter(pl.col("methods_ranking_first").is_between(1, pl.col("methods") - 1))
    firsts = firsts.sort("population_id", "methods_ranking_first", descending=True, maintain_order=True)
    rows = firsts.select("population_id", "determinant", "^methods.*$").iter_rows(named=True)
    sentences = {}
    for population_id, (most, *others) in groupby(rows, lambda row: row["population_id"]):
        count = most["methods_ranking_first"]
        rest = (f"{count_in_words(row['methods_ranking_first'])} {row['determinant']}{_ties(row)}" for row in others)
        sentences[population_id] = (
            f"{capital(count_in_words(count))} of {count_in_words(most['methods'])} methods "
            f"{'rank' if count > 1 else 'ranks'} "
            f"{most['determinant']} first{_ties(most)}, {'and ' if len(others) == 1 else ''}{listing(rest)}."
        )
    return sentences
