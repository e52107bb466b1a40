"""What `where` leaves out. Another survey's rows are no loss, but a place or a kind of woman is part of this one."""

import re

import polars as pl

from proxdet.project import seed_column
from proxdet.reading.decoding.columns import Columns
from proxdet.reading.decoding.where import holders, own_columns
from proxdet.reading.formats.names import plain_words, variable_name

# Of a column's name or label. Region, residence and age are told from the women who are left, in coverage.py.
_OF_SUBGROUPS = re.compile(
    r"relig|ethni|etni|caste|langu|lengua|(?<!r)educ|schooling|escolar|wealth|riqueza|quintil|district|distrito|"
    r"^(v133|v191|s116|s118|sdist|sdistri|ssdist|hh7a|welevel|windex5|wscore)$"
)
# Beyond this share of the rows, more was left out than stray codes.
_FEW = 0.05


def _left_out(columns: Columns, name: str) -> tuple[pl.Series, int]:
    """This column's values in the rows that it alone leaves out, and how many rows the rest of `where` keeps."""
    where = {variable_name(own): wanted for own, wanted in columns.entry.where.items()}
    whole = own_columns(columns.table.unselected or columns.table, columns.entry, list(where))
    kept = {own: holders(whole, own, wanted) for own, wanted in where.items()}
    is_kept = kept.pop(name)
    by_others = pl.select(pl.all_horizontal(is_kept | True, *kept.values())).to_series()
    return whole.texts(name).filter(by_others & ~is_kept).drop_nulls(), int(by_others.sum())


def regions_left_out(columns: Columns, name: str) -> int:
    """Those that `where` drops by their own column, which shows them even if the file has no labels."""
    if (heading := variable_name(columns.heading(name))) not in map(variable_name, columns.entry.where):
        return 0
    return int((_left_out(columns, heading)[0].unique_counts() >= 30).sum())


def picked_subgroup(columns: Columns) -> str | None:
    """A name for the kind of woman that `where` keeps, such as "v130 Muslim". A finding counts the rows in any case."""
    entry, whole = columns.entry, columns.table.unselected
    if not whole:
        return None
    mapped = {variable_name(theirs): ours for ours, theirs in entry.columns.items() if isinstance(theirs, str)}
    labels = {variable_name(name): whole.variable_label(place) for place, name in enumerate(whole.columns)}
    of_dhs, asked, subgroups = set(seed_column("dhs_dimensions", "variable")) - {"v013", "v025"}, [], []
    for heading, wanted in entry.where.items():
        name = variable_name(heading)
        ours = variable_name(mapped.get(name, name))
        asked.append(words := f"{heading} {' or '.join(wanted)}")
        is_subgroup = ours in of_dhs or any(_OF_SUBGROUPS.search(plain_words(each)) for each in (ours, labels[name]))
        if is_subgroup and ours not in ("region", "v024", "hh7"):
            left_out, rows = _left_out(columns, name)
            subgroups += [words] if len(left_out) > _FEW * rows else []
    unit = "women" if entry.is_long_table else "rows"
    message = f"`where` keeps {columns.table.height:,} {unit} of {whole.name}: those with {' and '.join(asked)}."
    if not subgroups and not entry.covers:
        message += " If they are only some of a survey's women, name that part with `covers`."
    columns.draft.note("rows_picked", message)
    return ", ".join(subgroups) or None
