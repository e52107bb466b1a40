"""What goes with a figure, or stands in its place, before a reader sees it: notes, masks and blank intervals."""

import polars as pl

from proxdet.constants import with_constants
from proxdet.model.determinants import INDICES
from proxdet.project import seed

RUN = ["population_id", "method"]
_WORDING = {row["code"]: with_constants(row["wording"]).replace("{}", "") for row in seed("flag_wording")}
_OF_AN_INDEX = [code.format(index=index) for code in _WORDING if "{index}" in code for index in INDICES]
NO_TEXTS = pl.lit([], pl.List(pl.String))


def own_messages(table: pl.DataFrame) -> pl.Expr:
    """Of a table's `row_flags`."""
    codes = table["row_flags"].drop_nulls().unique()
    worded = pl.Series([[_WORDING[code] for code in text.split()] for text in codes], dtype=pl.List(pl.String))
    return (
        pl.col("row_flags").replace_strict(codes, worded, default=None, return_dtype=worded.dtype).fill_null(NO_TEXTS)
        if len(codes)
        else NO_TEXTS
    )


def together(*lists: pl.Expr | str) -> pl.Expr:
    filled = ((pl.col(items) if isinstance(items, str) else items).fill_null(NO_TEXTS) for items in lists)
    return pl.concat_list(filled).list.unique(maintain_order=True)


def masked(table: pl.DataFrame) -> pl.DataFrame:
    """No figure of a suppressed population reaches a reader, not even through a note."""
    shown, is_chosen = pl.col("reliability").ne_missing("suppress"), pl.col("codes").list.contains("chosen_by_outcome")
    why = (
        pl.when(is_chosen).then(pl.lit([_WORDING["chosen_by_outcome"]])).otherwise(pl.lit([_WORDING["too_few_women"]]))
    )
    return table.with_columns(
        pl.when(shown).then(pl.col(pl.Float64)).name.keep(),
        messages=pl.when(shown).then("messages").otherwise(why),
    ).drop("notes", strict=False)


def without_false_intervals(table: pl.DataFrame) -> pl.DataFrame:
    """An index that was not computed has no interval, and nor has a figure that nothing moves."""
    # A residual or a count of reports that leaves Ca at 1 has found no abortion, though there may be some.
    is_unmeasured = pl.col("abortion_source").is_in(["none", "residual", "reported"]) & (pl.col("whole_ca") == 1)
    has_none = {index: pl.col(f"{index}_basis") != "computed" for index in INDICES} | {"share_abortion": is_unmeasured}
    bounds = []
    for prefix in (name.removesuffix("_lower") for name in table.columns if name.endswith("_lower")):
        lower, upper = pl.col(f"{prefix}_lower"), pl.col(f"{prefix}_upper")
        is_false = (upper - lower < 1e-12) | has_none.get(prefix.removesuffix("_sampling"), pl.lit(False))
        bounds += [pl.when(is_false).then(None).otherwise(bound).name.keep() for bound in (lower, upper)]
    return table.with_columns(*bounds, unmeasured=pl.when(is_unmeasured).then(pl.lit(["abortion"])).otherwise(NO_TEXTS))


def said_once(flags: pl.DataFrame) -> pl.DataFrame:
    """Flags that differ only by their index share one message, which lists the indices."""
    is_of_index, name = pl.col("code").is_in(_OF_AN_INDEX), r"\bC[mcai]\b"
    if not flags.select(is_of_index.any()).item():
        return flags
    named = flags.with_columns(
        index=pl.when(is_of_index).then(pl.col("message").str.extract(name, 0)),
        message=pl.when(is_of_index).then(pl.col("message").str.replace(name, "{Index}")).otherwise("message"),
    )
    indices = pl.col("index").str.join(", ").over(*RUN, "message").str.replace(r", (C.)$", " and $1")
    said = pl.col("message").str.replace("{Index}", indices, literal=True)
    return named.with_columns(message=pl.when(is_of_index).then(said).otherwise("message"))
