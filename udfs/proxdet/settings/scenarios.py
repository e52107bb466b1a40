"""The setting `scenarios`, and its rows of the input layer."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from proxdet.errors import Row, require_known
from proxdet.project import seed_column
from proxdet.settings.fields import Number, Share, Strict, Text, Texts, per_thousand

# Each input that a scenario can edit, and the top of its range.
LEVERS = {"prevalence": 1, "married": 1, "infecundable_months": 36, "abortion_rate": 250}


class Change(Strict):
    """A scenario's new level for one input, a shift in it, or a factor on it."""

    set: Number | None = None
    shift: Number | None = None
    scale: Annotated[Number, Field(gt=0, le=10)] | None = None

    @model_validator(mode="after")
    def _one_of(self) -> Self:
        if [self.set, self.shift, self.scale].count(None) != 2:
            raise ValueError("give either set or shift, or else scale")
        return self

    @property
    def edit(self) -> Row:
        return {"times": self.scale or float(self.set is None), "plus": self.set or self.shift or 0.0}


class MarriedChange(Change):
    ages: Texts = []


class MixChange(Strict):
    """Shares of users by contraceptive: the whole new mix, or shifts that cancel out."""

    set: dict[str, Share] = {}
    shift: dict[str, Annotated[Number, Field(ge=-1, le=1)]] = {}

    @model_validator(mode="after")
    def _balanced(self) -> Self:
        if bool(self.set) == bool(self.shift):
            raise ValueError("give either set or shift")
        if abs(sum((self.set or self.shift).values()) - bool(self.set)) > 1e-6:
            raise ValueError("the shares of set must sum to 1, and those of shift to 0")
        return self


class Scenario(Strict):
    name: Text
    surveys: Texts = []
    areas: Texts = []
    dimension: Text = "total"
    categories: Texts = []
    prevalence: Change | None = None
    meet_unmet_need: bool = False
    method_mix: MixChange | None = None
    married: MarriedChange | None = None
    infecundable_months: Change | None = None
    abortion_rate: Change | None = None

    @property
    def changes(self) -> dict[str, Change]:
        return {lever: change for lever in LEVERS if (change := getattr(self, lever))}

    @model_validator(mode="after")
    def _in_range(self) -> Self:
        if not (self.changes or self.method_mix or self.meet_unmet_need):
            raise ValueError(f"change at least one of {', '.join(LEVERS)}, method_mix or meet_unmet_need")
        if self.prevalence and self.meet_unmet_need:
            raise ValueError("prevalence and meet_unmet_need both change contraceptive use; give one")
        for lever, change in self.changes.items():
            if not 0 <= (change.set or abs(change.shift or 0)) <= LEVERS[lever]:
                raise ValueError(f"{lever} runs from 0 to {LEVERS[lever]}")
        if self.abortion_rate and self.abortion_rate.set:
            per_thousand(self.abortion_rate.set)
        return self


def scenario_row(scenario: Scenario) -> Row:
    mix, where = scenario.method_mix, f"in scenario {scenario.name!r}:"
    shares = (mix.set or mix.shift) if mix else {}
    ages, age_groups = scenario.married.ages if scenario.married else [], seed_column("fecundity", "age_group")
    require_known(f"contraceptive {where}", shares, seed_column("contraceptives", "contraceptive"))
    require_known(f"age group {where}", ages, age_groups)
    return {
        "scenario": scenario.name,
        "surveys": scenario.surveys,
        "areas": scenario.areas,
        "dimension": scenario.dimension,
        "categories": scenario.categories,
        "married_ages": [int(not ages or group in ages) for group in age_groups],
        "meets_unmet_need": scenario.meet_unmet_need,
        "fixes_abortion_rate": bool(scenario.abortion_rate and not scenario.abortion_rate.scale),
        "mix_is_set": bool(mix and mix.set),
        "mix_contraceptives": list(shares),
        "mix_shares": list(shares.values()),
    } | {lever: change.edit for lever, change in scenario.changes.items()}
