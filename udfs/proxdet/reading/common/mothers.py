"""Links the rows of a file of births to their mothers."""

import polars as pl

from proxdet.errors import ProxdetError
from proxdet.reading.decoding.columns import Columns
from proxdet.reading.formats.names import variable_name
from proxdet.reading.formats.table import Table


def _parts(columns: Columns, names: list[str]) -> list[str]:
    return [part for name in names for part in columns.parts(name)]


def ids_of(columns: Columns, names: list[str]) -> pl.Series:
    """Each row's key, of however many columns."""
    return pl.select(pl.concat_str(map(columns.ids, _parts(columns, names)), separator=" / ")).to_series()


def _key_name(columns: Columns, names: list[str]) -> str:
    return " / ".join(map(columns.heading, _parts(columns, names)))


def woman_ids(women: Columns, names: list[str], rows: pl.Series) -> pl.Series:
    """Each of these rows must have an id of its own."""
    ids = pl.select(pl.when(rows).then(ids_of(women, names))).to_series()
    if (blank := ids.is_null() & rows).any():
        empty = next(part for part in _parts(women, names) if (women.ids(part).is_null() & blank).any())
        blank &= women.ids(empty).is_null()
        women.refuse(empty, None, "Every woman needs an id, which links her to her births. Fill it in.", blank)
    if (repeated := ~ids.is_first_distinct() & rows).any():
        again = ids.filter(repeated)[0]
        first = women.table.row_number((ids == again).arg_true()[0])
        problem = (
            f"Row {first} has the same {_key_name(women, names)}, so her births cannot be told from that woman's. "
            "Remove the copy, or give each woman an id of her own."
        )
        women.refuse(names[-1], again, problem, repeated)
    return ids


def _of_other_women(births: Columns, women: Columns, whole: Table, names: list[str]) -> pl.Series:
    """The births whose mothers `where` left out of the `whole` women's file.

    Where samples share ids, the columns of `where` tell them apart, if the births have them too and they agree with
    the mothers'. A column of the same name may be about the child, as its sex is.
    """
    in_births = set(map(variable_name, births.table.columns))
    shared = {f"where_{n}": name for n, name in enumerate(women.entry.where) if variable_name(name) in in_births}
    everyone, selected, born = (
        women.over(whole, shared),
        women.over(women.table, shared),
        births.over(births.table, shared),
    )
    for columns in (everyone, selected, born):
        columns.load([*names, *shared])

    def is_in(own: Columns, other: Columns, key: list[str]) -> pl.Series:
        return ids_of(own, key).is_in(ids_of(other, key).implode()).fill_null(False)

    key = names
    if not births.table.unselected and is_in(everyone, selected, key).sum() > ids_of(selected, key).count():
        has_mother = is_in(born, everyone, names)
        key = [*names, *(name for name in shared if is_in(born, everyone, [*names, name]).equals(has_mother))]
        if is_in(everyone, selected, key).sum() > ids_of(selected, key).count():
            raise ProxdetError(
                f"{women.table.name}: women whom `where` leaves out have the same {_key_name(women, names)} as women "
                f"whom it keeps, so their births in {births.table.name} cannot be told apart. Pick the births too: "
                "births: {path: ..., where: {<its column>: <value>}}"
            )
    return is_in(born, everyone, key) & ~is_in(born, selected, key)


def mothers(births: Columns, women: Columns, names: list[str], ids: pl.Series) -> pl.Series:
    """For each row, its woman's place in the women's file. Null for an empty row, or if `where` left her out."""
    if len(_parts(births, names)) != len(_parts(women, names)):
        raise ProxdetError(
            f"{births.table.name} has the key {_key_name(births, names)}, and {women.table.name} has "
            f"{_key_name(women, names)}. Under `births`, give `columns` the same number of them, in the same order."
        )
    if whole := women.table.unselected:
        births.keep(~_of_other_women(births, women, whole, names))
    own = ids_of(births, names)
    known = pl.DataFrame({"id": ids}).with_row_index("woman_key")
    keys = pl.DataFrame({"id": own}).join(known, on="id", how="left", maintain_order="left")["woman_key"]
    if keys.null_count() and (unknown := keys.is_null() & ~births.blank_rows()).any():
        problem = (
            f"No woman in {women.table.name} has that {_key_name(women, names)} ({unknown.sum():,} such rows). "
            "Name the whole women's file, or correct the id."
        )
        births.refuse(names[-1], own.filter(unknown)[0], problem, unknown)
    return keys.cast(pl.Int32)
