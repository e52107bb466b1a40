"""The section Data and methods: the steps that were run for these rounds by this method, and no others."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial

import polars as pl

from proxdet.constants import with_constants
from proxdet.errors import Row
from proxdet.model.determinants import DETERMINANTS
from proxdet.outputs.content.agreement import count_in_words
from proxdet.outputs.content.differences import term_label
from proxdet.outputs.content.methods_text import MODEL_SOURCE, ROUTES, as_published, error_sentences, index_sentences
from proxdet.outputs.content.wording import capital, has_shares, listing
from proxdet.outputs.paper import equations
from proxdet.outputs.paper.cells import sentence, with_minus_signs
from proxdet.outputs.paper.difference_tables import compared_methods
from proxdet.outputs.paper.parts import Heading, Part, paragraph
from proxdet.outputs.paper.references import cite, without_details
from proxdet.outputs.paper.scope import RATE_FLAGS, Scope
from proxdet.project import seed

# Of more regional abortion rates than this, the text gives the sources and the table the rates.
_MOST_RATES = 4


def by_round(scope: Scope, sentences: Callable[[Row, Row], Iterable[str]]) -> list[str]:
    """Each sentence on a survey and its first population, once. One that holds for some rounds only names them."""
    holds: dict[str, list[str]] = {}
    for survey in reversed(scope.rounds):
        for text in sentences(survey, scope.firsts[survey["survey_id"]]) if survey["survey_id"] in scope.firsts else ():
            holds.setdefault(text, []).append(survey["survey_id"])
    return [
        text if len(ids) == len(scope.firsts) else f"{text.removesuffix('.')} (in {scope.in_rounds(ids)})."
        for text, ids in holds.items()
    ]


def _sampling_errors(scope: Scope, survey: Row, first: Row) -> list[str]:
    """The errors were computed even where the total is masked, which `first` does not show."""
    return error_sentences(survey, first | {"tfr_observed_sampling_lower": 0}) if survey in scope.sampled else []


def _name(scope: Scope, survey: Row) -> str:
    """As in "2015-16 (NFHS-4)"."""
    return scope.when[survey["survey_id"]] + (f" ({survey['round_name']})" if survey["round_name"] else "")


def _samples(scope: Scope) -> Iterator[str]:
    for survey in (survey for survey in scope.rounds if survey["source"] in ("microdata", "simulated")):
        total = scope.firsts[survey["survey_id"]]["population_id"]
        clusters = scope.views.tables["uncertainty"].filter(population_id=total)["clusters"].max()
        women = f"{survey['women']:,} {'ever-married ' if survey['is_ever_married_sample'] else ''}women"
        women += f" in {clusters:,} clusters" if isinstance(clusters, int) and clusters > 1 else ""
        source = f" ({cite(survey['citation'])})" if survey["citation"] else ""
        if survey["source"] == "simulated":
            yield f"The data of {_name(scope, survey)} are simulated, and describe no real people: they hold {women}."
        else:
            yield f"The sample of {_name(scope, survey)} has {women}{source}."


def _summaries(scope: Scope) -> Iterator[str]:
    origins: dict[str, list[str]] = {}
    for survey in scope.rounds:
        if origin := {"summary": "summary tables", "published": "published figures"}.get(survey["source"]):
            origin += f" ({cite(survey['citation'])})" if survey["citation"] else ""
            origins.setdefault(origin, []).append(_name(scope, survey))
    for origin, names in origins.items():
        yield f"For {listing(names)} we took the inputs, with their rounding, from {origin}."


def _design(survey: Row, _: Row) -> Iterator[str]:
    if survey["source"] in ("microdata", "simulated"):
        is_weighted = "weight" in survey["questions"].split()
        yield "Estimates use the survey's sample weights." if is_weighted else "Estimates are unweighted."
    if survey["window_months"]:
        yield f"Fertility rates cover the {survey['window_months']} months before the interview."


def _data(scope: Scope) -> Iterator[Part]:
    count = f"{count_in_words(len(scope.rounds))} survey{'s' * bool(scope.rounds[1:])}"
    checks = (
        f"{scope.when[survey['survey_id']]}: {survey['official']}" if scope.rounds[1:] else survey["official"]
        for survey in scope.rounds
        if survey["official"] and not survey["disagrees"]
    )
    yield Heading("Data")
    yield paragraph(
        None if scope.is_simulated else f"We analysed {count} of {scope.place}.",
        *_samples(scope),
        *_summaries(scope),
        *by_round(scope, _design),
        *checks,
    )


def _effectiveness(scope: Scope) -> str | None:
    tables = {row["effectiveness_source"] for row in scope.firsts.values() if row["cc_basis"] == "computed"}
    rows = seed("study_effectiveness" if scope.latest["source"] == "published" else "effectiveness")
    sources = [row["source"] for row in rows if row["effectiveness_table"] in tables and row["contraceptive"] == "pill"]
    return (
        f"The effectiveness of the main contraceptives is from the literature ({cite(*sources)})." if sources else None
    )


def _named(method: Row) -> str:
    """Most methods are named for their paper, and such a name is its citation."""
    source = cite(method["citation"] or method["label"])
    remark = "" if source == method["label"] else source
    return f"“{method['label']}”" + (f" ({remark})" if remark else "")


def _model(scope: Scope) -> Iterator[Part]:
    method = as_published(scope.method) if scope.latest["source"] == "published" else scope.method
    indices = listing(
        f"{term_label(name, method['exposure'])} ({capital(index)})" for name, index in DETERMINANTS.items()
    )
    routes = {tuple(row[name] for name in ROUTES) for row in scope.breakdown if row["tfr_predicted"] is not None}
    is_pooled = any("ages_pooled" in (row["codes"] or []) for row in scope.populations)
    yield Heading("The proximate determinants model")
    yield paragraph(
        f"Bongaarts' model ({cite(MODEL_SOURCE)}) expresses the total fertility rate (TFR) as total fecundity (TF), "
        f"reduced by four indices, of {indices}. An index is 1 where its determinant does not inhibit fertility, and "
        "falls towards 0 as its effect grows:"
    )
    yield equations.MODEL
    yield paragraph(
        f"We used the method {_named(method)}, with a TF of {method['total_fecundity']:g} births per woman.",
        "The product above is the predicted TFR, which we compare with the observed one.",
        _effectiveness(scope),
        "For subgroups, ages are pooled into 15-24, 25-34 and 35-49." if is_pooled else None,
        "What follows holds for the total: some regions or subgroups have other inputs." if len(routes) > 1 else None,
    )
    steps = by_round(scope, lambda survey, first: index_sentences(survey, method, first))
    yield from (paragraph(with_minus_signs(step)) for step in steps)
    if any(map(has_shares, scope.populations)):
        yield paragraph("The share of determinant x in the reduction from TF to the predicted TFR, in percent, is")
        yield equations.SHARE


def _on_abortion(flags: str, whose: str) -> str:
    """With no flags to quote, there was no figure."""
    if not flags:
        return sentence(f"{whose} we had no figure for abortion, and assumed that Ca is 1".lstrip())
    if flags.startswith("abortion rate"):
        return sentence(f"{whose} we used an {flags}".lstrip())
    return f"{whose}: {flags}." if whose else sentence(flags)


def _regional_rates(scope: Scope, national: list[str]) -> Iterator[str]:
    flags = scope.flags.filter(code="ca_from_rate")
    shown = [row for row in scope.breakdown if row["reliability"] != "suppress"]
    areas = [row["population_id"] for row in shown if row["dimension"] == "total"]
    groups = [row["population_id"] for row in shown if row["dimension"] != "total"]
    rates = dict(flags.filter(pl.col("population_id").is_in(areas)).select("population_id", "message").iter_rows())
    own: dict[str, list[str]] = {}
    for row in shown:
        if (rate := rates.get(row["population_id"])) and rate not in national:
            own.setdefault(rate, []).append(row["area"])
    when = f" in {scope.when[scope.ids[-1]]}" if scope.ids[1:] else ""
    if len(own) > _MOST_RATES:
        sources = dict.fromkeys(found[1] for rate in own if (found := re.search(r"\((.*)\)", rate)))
        yield f"The regions' rates{when}, given in the tables as total rates, are: {'; '.join(sources)}."
    else:
        yield from (_on_abortion(rate, f"For {listing(names)}{when}") for rate, names in own.items())
    if national and len(rates) > 1 and not own:
        yield "Each region takes the national rate."
    if flags.filter(pl.col("population_id").is_in(groups), pl.col("message").str.contains("scaled by")).height:
        yield "A subgroup's rate is the overall rate, scaled by its unmet need for contraception per woman."


def _sources_of_rates(scope: Scope) -> str | None:
    """The flag of a country's own rate gives its kind and year, and not its source."""
    is_shown = pl.col("population_id").is_in([row["population_id"] for row in scope.populations])
    rates = scope.flags.filter(is_shown, code="ca_from_rate")["message"].unique()
    sources = [
        row["source"]
        for row in seed("abortion_rates")
        if row["country"] == scope.latest["country"]
        and rates.str.contains(rf"\({row['basis']} for .*{row['year']}").any()
    ]
    return f"These rates have the following sources: {cite(*sources)}." if sources else None


def _abortion(scope: Scope) -> Iterator[Part]:
    of_ca = [row["code"].format(index="ca") for row in seed("flag_wording") if row["measures"] in ("ca", "{index}")]
    rounds: dict[str, list[str]] = {}
    national = []
    for row in (row for row in scope.totals if row["reliability"] != "suppress"):
        flags = scope.flags.filter(pl.col("code").is_in(of_ca), population_id=row["population_id"])
        national += flags.filter(pl.col("code").is_in(RATE_FLAGS))["message"].to_list()
        if flags.height:
            text = "" if flags["code"].to_list() == ["ca_assumed"] else "; ".join(flags["message"])
            rounds.setdefault(text, []).append(row["survey_id"])
    sentences = [
        _on_abortion(text, f"For {scope.in_rounds(ids)}" if scope.ids[1:] else "") for text, ids in rounds.items()
    ]
    sentences += _regional_rates(scope, national)
    has_rate = any("ca_from_rate" in (row["codes"] or []) for row in scope.populations)
    if sentences:
        yield Heading("Induced abortion")
        yield paragraph(
            "Abortion rates are annual, for women aged 15-49, and come from outside the survey." if has_rate else None,
            *map(without_details, sentences),
            _sources_of_rates(scope),
        )


def _other_methods(scope: Scope) -> str:
    names = [_named(method) for method in compared_methods(scope) if method != scope.method]
    return (
        "To see how far the results depend on the method, we repeated the decomposition, where the data allow, by "
        f"{listing(names)}."
    )


def _decomposition(scope: Scope, is_compared_by_method: bool) -> Iterator[Part]:
    pairs = [*scope.changes, *scope.area_changes, *(row for rounds in scope.differentials for row in rounds)]
    if not any(row["implied_fecundity"] is not None for row in pairs):
        return
    kinds = {"two rounds": scope.changes or scope.area_changes, "two groups": scope.differentials}
    between = " or ".join(kind for kind, rows in kinds.items() if rows)
    yield Heading("Decomposition")
    yield paragraph(
        f"We split the difference in the observed TFR between {between}"
        " into a contribution from each determinant x, in births per woman, and a residual:"
    )
    yield equations.DECOMPOSITION
    yield paragraph(
        "Here F is the implied fecundity, which is the observed TFR divided by the product of the four indices, and "
        "L is the logarithmic mean of the two rates:"
    )
    yield equations.LOGARITHMIC_MEAN
    yield paragraph(
        "The terms sum exactly to the difference. The last is the residual: what the four indices do not account for.",
        "Ca moves with the TFR even where the abortion rate is the same, so we count the contribution of abortion as "
        "measured only where each side has its own abortion figure, from the same source.",
        "Where Ca had to be assumed on either side, we set it to 1 on both, and the residual includes abortion."
        if any(row["holds_abortion"] for row in pairs)
        else None,
        _other_methods(scope) if is_compared_by_method else None,
    )


def _uncertainty(scope: Scope) -> Iterator[Part]:
    sampled = scope.sampled
    has_range = any("rate_range" in (row["codes"] or []) for row in scope.populations)
    yield Heading("Uncertainty")
    if not sampled:
        yield paragraph(
            "We have no sampling errors for these data, so no difference is tested for statistical significance.",
            "Intervals reflect the range of the abortion rate alone." if has_range else None,
        )
        return
    yield paragraph(
        *by_round(scope, partial(_sampling_errors, scope)),
        "For an estimate θ from k clusters, with θ\u2c7c its value when cluster j is left out:",
    )
    if not all(survey["strata"] for survey in sampled):
        yield equations.JACKKNIFE
    if any(survey["strata"] for survey in sampled):
        yield equations.STRATIFIED_JACKKNIFE
    yield paragraph(
        "In the sum over strata h, a stratum's other clusters have their weights scaled up for the one left out."
        if any(survey["strata"] for survey in sampled)
        else None,
        "Two groups of one survey can share clusters, so their difference is jackknifed as one statistic."
        if scope.differentials
        else None,
        "The rounds are taken to be independent, so their variances add." if sampled[1:] else None,
        "We also ran the model at both ends of the abortion rate's range, and added that spread to the sampling "
        "error in quadrature. The confidence intervals (CI) of indices, shares and the predicted TFR are these "
        "overall intervals."
        if has_range
        else None,
        with_constants("A difference is statistically significant where its {interval_level} interval excludes 0."),
    )


def _small_samples(scope: Scope) -> str | None:
    if not any(survey["source"] in ("microdata", "simulated") for survey in scope.rounds):
        return None
    return with_constants(
        "Following Singh et al. 2022, we suppress the estimates of a population with fewer than "
        "{suppress_below_married} women in a union in any of the age groups 15-24, 25-34 and 35-49, or fewer than "
        "{suppress_below_mothers} women with a birth in the last three years. With up to {caution_up_to_married} and "
        "{caution_up_to_mothers} such women, estimates are in parentheses and should be read with caution. These "
        "counts are unweighted."
    )


def data_and_methods(scope: Scope, is_compared_by_method: bool) -> Iterator[Part]:
    yield Heading("Data and methods", 1)
    yield from _data(scope)
    yield from _model(scope)
    yield from _abortion(scope)
    yield from _decomposition(scope, is_compared_by_method)
    yield from _uncertainty(scope)
    version = scope.views.tables["build_info"]["product_version"][0]
    yield paragraph(_small_samples(scope), f"All estimates were computed with proxdet {version}.")
