"""The settings `methods` and `custom_methods`, and their rows of the input layer."""

from typing import Annotated

from pydantic import Field

from proxdet.constants import constants
from proxdet.errors import ProxdetError, Row, require_known
from proxdet.project import seed, seed_column, seed_row
from proxdet.settings.fields import Number, Share, Strict, Text

_BLOCKS = ("exposure", "marital_fertility", "contraception", "overlap", "age_weights", "infecundability", "abortion")
_FOR_REVISED = ("subtract_overlap", "overlap", "age_weights", "fecundity_adjustments", "fecundity_rates")
_ByAge = Annotated[list[Annotated[Number, Field(gt=0, le=3)]], Field(min_length=7, max_length=7)]


class CustomMethod(Strict):
    """A shipped method with some of its building blocks or constants changed."""

    name: Annotated[Text, Field(max_length=60)]
    like: Text
    label: Text | None = None
    exposure: Text | None = None
    marital_fertility: Text | None = None
    teen_rule: bool | None = None
    contraception: Text | None = None
    subtract_overlap: bool | None = None
    age_weights: Text | None = None
    effectiveness_table: Text | None = None
    infecundability: Text | None = None
    abortion: Text | None = None
    pool_subgroups: bool | None = None
    total_fecundity: Annotated[Number, Field(gt=0, le=30)] | None = None
    effectiveness: dict[str, Share] = {}
    fecundity_adjustments: _ByAge | None = None
    fecundity_rates: _ByAge | None = None
    overlap: Text | None = None


def chosen_methods(names: list[str], custom: list[CustomMethod]) -> list[str]:
    # Every build asks for its methods, so a fault in their constants is named before a formula meets it.
    constants()
    known = seed_column("methods", "method")
    for method in custom:
        if method.name in known:
            raise ProxdetError(f"custom_methods: there is a method named {method.name!r} already. Choose another name.")
        known.append(method.name)
    require_known("method", names, known)
    return [method for method in known if method in names or not names]


def method_rows(names: list[str], custom: list[CustomMethod]) -> list[Row]:
    """Of the methods that a build runs."""
    rows: list[Row] = [*seed("methods"), *(custom_rows(method)[0] for method in custom)]
    return [row for row in rows if row["method"] in chosen_methods(names, custom)]


def custom_rows(method: CustomMethod) -> tuple[Row, list[Row]]:
    """The method's row, and those of its own table of effectiveness, if it has one."""
    where = f"in custom method {method.name!r}:"
    require_known(f"method under `like` {where}", [method.like], seed_column("methods", "method"))
    shipped = seed_row("methods", "method", method.like)
    changes = method.model_dump(exclude_none=True, exclude={"name", "like", "label", "effectiveness"})
    row: Row = {name: {"true": True, "false": False}.get(text, text or None) for name, text in shipped.items()}
    row |= {"total_fecundity": float(shipped["total_fecundity"]), "age_weights": shipped["age_weights"] or "fecundity"}
    row |= changes | {"method": method.name, "label": method.label or method.name}
    row["source"] = f"The user's own method, changed from {shipped['source']}"
    for block in changes.keys() & _BLOCKS:
        choices = [choice["choice"] for choice in seed("building_blocks") if choice["block"] == block]
        require_known(f"{block} {where}", [row[block]], choices)
    row |= {name: " ".join(map(str, changes[name])) for name in _FOR_REVISED[-2:] if name in changes}
    if method.overlap and method.subtract_overlap is False and method.overlap != "none":
        raise ProxdetError(f"overlap {where} it would do nothing unless `subtract_overlap` is true.")
    row["subtract_overlap"] = method.overlap != "none" if method.overlap else row["subtract_overlap"]
    if row["contraception"] == "classic":
        row["age_weights"], row["subtract_overlap"] = None, False
        for name in _FOR_REVISED:
            if changes.get(name):
                raise ProxdetError(f"{name} {where} it would do nothing unless `contraception` is revised.")
    table = row["effectiveness_table"]
    require_known(f"effectiveness_table {where}", [table], seed_column("effectiveness", "effectiveness_table"))
    require_known(f"contraceptive {where}", method.effectiveness, seed_column("contraceptives", "contraceptive"))
    if not method.effectiveness:
        return row, []
    # Microdata tells the two kinds of sterilization apart, and a table that does not takes the female one's.
    given = method.effectiveness
    kinds = dict.fromkeys(("female_sterilization", "male_sterilization"), given.get("sterilization"))
    implied = kinds | {"sterilization": given.get("female_sterilization")}
    changed = {name: value for name, value in implied.items() if value is not None} | given
    row["effectiveness_table"] = f"{table} as changed for {method.name}"
    kept = [r for r in seed("effectiveness") if r["effectiveness_table"] == table and r["contraceptive"] not in changed]
    cells = [(r["contraceptive"], r["age_group"], float(r["effectiveness"])) for r in kept]
    cells += [(name, "all", value) for name, value in changed.items()]
    return row, [
        {
            "effectiveness_table": row["effectiveness_table"],
            "contraceptive": name,
            "age_group": ages,
            "effectiveness": value,
        }
        for name, ages, value in cells
    ]
