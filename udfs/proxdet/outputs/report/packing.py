"""A table as the page stores it: rounded, and in few bytes."""

import re
from typing import Any

import polars as pl

# Those of a column, by the first pattern that its name has.
_DECIMALS = {
    "^share_|_pct|^(mean|median)_": 1,
    "correlation|r_squared": 2,
    "^(tfr_on_grid|printed)$": 5,
    "^(exposed|marital_fertility|prevalence|overlap|effectiveness|asfr)$|_per_|^fecundity_": 4,
    "^(c[mcai]|asfr|sterility)(_|$)|^(computed|contraceptive_prevalence|unmet_need|prevalence_needed)$": 3,
}
# These are shown to fewer digits too.
_SHOWN_SHORTER = r"^share_[a-z]+(_alike)?$|^c[mcai]$|^(contraceptive_prevalence|unmet_need)(_pct)?$"
_TEXTS = pl.List(pl.String)


def _decimals(column: str) -> int:
    """Figures are rounded once, to the digits that the page shows. The sliders' are multiplied first."""
    return next((decimals for pattern, decimals in _DECIMALS.items() if re.search(pattern, column)), 2)


def _off_the_tie(units: pl.Expr) -> pl.Expr:
    """In quarters of a unit. 54.46 is stored a little under 54.5, so that it shows as 54.5 and as 54, not 55."""
    rounded = units.round()
    return rounded * 4 + pl.when(rounded % 10 == 5).then((units - rounded).sign()).otherwise(0)


def _as_numbers(column: pl.Series) -> tuple[dict[str, Any], pl.Expr]:
    """A column as whole numbers, and what the page needs to read them. Each distinct text or list is stored once."""
    if column.dtype == _TEXTS:
        texts = column.explode().drop_nulls().unique(maintain_order=True)
        lists = column.cast(pl.List(pl.Enum(texts))).to_physical().cast(_TEXTS).list.join(" ").fill_null("")
        key, numbers = _as_numbers(lists)
        return key | {"items": texts.to_list()}, numbers
    if column.dtype == pl.String:
        texts = column.drop_nulls().unique(maintain_order=True)
        return {"texts": texts.to_list()}, pl.lit(column).cast(pl.Enum(texts)).to_physical()
    if column.dtype == pl.Float64:
        scale = 10 ** _decimals(column.name)
        if re.search(_SHOWN_SHORTER, column.name):
            return {"scale": 4 * scale}, _off_the_tie(pl.lit(column) * scale)
        return {"scale": scale}, (pl.lit(column) * scale).round()
    return {"is_boolean": column.dtype == pl.Boolean}, pl.lit(column)


def pack(table: pl.DataFrame) -> dict[str, Any]:
    """Each column's numbers stand between commas, with nothing for a missing one."""
    keys, numbers = zip(*map(_as_numbers, table), strict=True)
    joined = pl.select(column.cast(pl.Int64).cast(pl.String).fill_null("").str.join(",") for column in numbers)
    columns = {text.name: key | {"values": text.item()} for key, text in zip(keys, joined, strict=True)}
    return {"height": table.height, "columns": columns}
