"""Every chart: its specification, its title, how to read it, and the names that it gives to its fields."""

from collections.abc import Callable, Collection
from dataclasses import dataclass

from proxdet.model.determinants import DETERMINANTS
from proxdet.outputs.charts.specs import bars, maps, panels
from proxdet.outputs.charts.specs.parts import Spec
from proxdet.outputs.content.differences import term_label
from proxdet.outputs.content.wording import LEVEL, NOT_SIGNIFICANT, capital, determinant_label

# Drawn on every chart of simulated data, where no caption can be lost from it.
SIMULATED = "SIMULATED DATA"
# Each is said only of a chart that has what it explains.
KEYS = {
    "intervals": f"Lines and square brackets are {LEVEL} intervals.",
    "pale": f"A pale bar is {NOT_SIGNIFICANT}, or not measured.",
    "disputed": "† The methods disagree on the sign.",
    "caution": "( ) Small sample.",
    "suppress": "* or hatched: not to be published.",
    "left_off": "Left off the map, for lack of a shape:",
}


@dataclass(frozen=True)
class Chart:
    """`spec` takes a width in pixels. `title` has its blanks in braces."""

    spec: Callable[[int], Spec]
    title: str
    caption: str
    keys: tuple[str, ...] = ("caution", "suppress")


_WITH_INTERVALS = ("intervals", "caution", "suppress")
_OF_TERMS = ("intervals", "pale", "disputed", "caution", "suppress")
_STEPS = "The size of a step depends on its place in the order."
_SUM = "In births per woman, the terms sum to the total."
CHARTS = {
    "cascade": Chart(
        bars.cascade,
        "From fecundity to the TFR: {where}",
        f"Implied fecundity is the observed TFR divided by the four indices. {_STEPS}",
        _WITH_INTERVALS,
    ),
    "shares": Chart(
        bars.shares, "What holds fertility down: {where}", "Share of the reduction from fecundity.", _WITH_INTERVALS
    ),
    "change": Chart(
        bars.change, "The change in the TFR, by determinant: {where}", "The terms sum to the total.", _OF_TERMS
    ),
    "gap": Chart(bars.change, "The gap in the TFR, by determinant: {where}", "The terms sum to the total.", _OF_TERMS),
    "rounds": Chart(
        panels.rounds,
        "The TFR and the indices over the rounds: {where}",
        "The lower an index, the more it holds fertility down. One that was assumed is left out.",
        _WITH_INTERVALS,
    ),
    "tfr_rounds": Chart(panels.tfr_rounds, "The TFR over the rounds: {where}", "Births per woman.", _WITH_INTERVALS),
    "stacked_shares": Chart(
        bars.stacked_shares, "Shares of the reduction in fertility, by {by}: {where}", "Percent of the reduction."
    ),
    "stacked_cascades": Chart(
        bars.stacked_cascades,
        "From the TFR to fecundity, by {by}: {where}",
        f"Each bar reaches its area's implied fecundity. {_STEPS}",
    ),
    "terms": Chart(bars.terms, "{what}, by determinant: {where}", _SUM, _OF_TERMS),
    "differentials": Chart(bars.differentials, "Differentials in the TFR, by determinant: {where}", _SUM, _OF_TERMS),
    "map": Chart(maps.shaded, "{what}, by {by}: {where}", "Darker is higher."),
    "leading_map": Chart(
        maps.leading, "The largest inhibiting effect, by {by}: {where}", "In a tie, no share is clearly the largest."
    ),
    "rates": Chart(bars.rates, "The TFR, by {by}: {where}", "", _WITH_INTERVALS),
    "scenarios": Chart(bars.scenarios, "The TFR under each scenario: {where}", "All else is held."),
    "rates_by_age": Chart(panels.by_age, "{what}, by age: {where}", "A hollow point rests on a small sample.", ()),
    "indices_by_age": Chart(
        panels.indices_by_age,
        "Cm and Cc by age, over the rounds: {where}",
        "A hollow point rests on a small sample.",
        (),
    ),
    "scatter": Chart(panels.scatter, "{what}: {where}", "Each point is an area. A hollow one is a small sample.", ()),
    "fit": Chart(
        panels.fit, "{what} against observed TFR: {where}", "On the dashed line the two are equal.", ("intervals",)
    ),
}


def field_names(exposures: Collection[str]) -> dict[str, str]:
    """For rows by methods of these exposures."""
    names = {
        "tfr_observed": "TFR",
        "rate": "Fertility (TFR)",
        "tfr_predicted": "Predicted TFR",
        "tfr_projected": "Projected TFR",
        "tfr_difference": "Total",
        "implied_fecundity": "Residual",
        "residual_with_abortion": "Residual, including abortion",
        "fecundity": "Implied fecundity",
        "observed": "Observed TFR",
    }
    for name, index in DETERMINANTS.items():
        terms = dict.fromkeys(term_label(name, exposure) for exposure in sorted(exposures, reverse=True))
        names[name] = capital(" or ".join(terms))
        names[f"share_{name}"] = names[name] if len(terms) > 1 else capital(determinant_label(name, min(exposures)))
        names[index] = f"{names[name]} ({capital(index)})"
    return names
