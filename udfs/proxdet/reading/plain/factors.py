"""The plain layout's all-women factors: one for all, or one for each dimension, which are then chosen as DHS's are."""

import polars as pl

from proxdet.errors import ProxdetError
from proxdet.project import seed
from proxdet.reading.common import sample
from proxdet.reading.decoding.columns import Columns
from proxdet.reading.decoding.words import read_numbers

_IN_SEED = {
    "total": "awfactt",
    "region": "awfactr",
    "residence": "awfactu",
    "education": "awfacte",
    "wealth": "awfactw",
}
_SUBGROUPS = {"region": "region", "residence": "residence", "education": "education_years", "wealth": "wealth_score"}


def read_factors(women: Columns, by: list[str]) -> pl.Expr:
    """A flag names a factor as the file does."""
    factors, headings = {}, {}
    for part in women.parts("all_women_factor"):
        dimension = part.partition(" ")[2] or "total"
        if dimension not in _IN_SEED:
            raise ProxdetError(
                f"{women.table.name}: the settings give a list for all_women_factor. Name one column, or say what "
                "each is for: {total: ..., residence: ...}"
            )
        headings[_IN_SEED[dimension]] = heading = women.heading(part)
        factors[heading] = sample.scaled_factors(women, part, read_numbers(women, part, whole=False))
    rules = [rule | {"variable": headings.get(rule["variable"], "")} for rule in seed("all_women_factors")]
    chosen = sample.choose_factors(factors, rules, by, women.draft)
    lacking = [name for name, column in _SUBGROUPS.items() if column in women and _IN_SEED[name] not in headings]
    if lacking and women.draft.description.ever_married:
        women.draft.warn(
            "approximate_factor",
            f"No all-women factor is given for {' or '.join(lacking)}, so those figures are approximate: women marry "
            "at different ages in each. If the file has them, name them: columns: "
            f"{{all_women_factor: {{total: {headings['awfactt']}, {lacking[0]}: <its column>}}}}",
        )
    return chosen
