"""A DHS file's births and abortions, as rows of the layer's pregnancies."""

import polars as pl

from proxdet.errors import ProxdetError
from proxdet.reading.common.mothers import ids_of, mothers, woman_ids
from proxdet.reading.decoding.dates import read_dates
from proxdet.reading.dhs.answers import record
from proxdet.reading.dhs.variables import PLACES, Variables
from proxdet.reading.draft import Draft
from proxdet.reading.layer import PREGNANCIES, in_layout

_LIVE_BIRTH, _ABORTION_IN_PHASE_8, _ABORTION_IN_INDIA = 1, 4, 2


def places(variables: Variables, stem: str) -> list[str]:
    return [name for name in PLACES if name.startswith(f"{stem}_") and name in variables]


def wanted_places(variables: Variables) -> list[str]:
    """Before phase 8, the last birth is always in the first place."""
    has_places = bool(places(variables, "m80"))
    return [name for name in PLACES if has_places or name[0] != "m"]


def _rows(where: pl.Series, dates: pl.DataFrame, months_old: pl.Series | None = None) -> pl.DataFrame:
    rows = dates.with_columns(months_old=pl.lit(months_old, pl.Int32))
    return rows.with_row_index("woman_key").filter(where)


def _pregnancies(outcome: str, rows: pl.DataFrame) -> pl.DataFrame:
    return in_layout(rows.with_columns(outcome=pl.lit(outcome), babies=1), PREGNANCIES)


def read_births(variables: Variables, interviews: pl.Series) -> pl.DataFrame:
    """A blank before a later place that is filled is a birth without a date."""
    parts, is_birth = [], interviews.is_null() & False
    for column in reversed(places(variables, "b3")):
        dates, age = read_dates(variables, column, interviews, "b3_01"), column.replace("b3", "b19")
        is_birth |= dates["is_stated"]
        ages = variables.numbers(age, "b19_01") if age in variables and is_birth.any() else None
        parts.append(_rows(is_birth, dates, ages))
    return _pregnancies("birth", pl.concat(reversed(parts)))


def read_birth_module(variables: Variables, births: Variables, interviews: pl.Series) -> pl.DataFrame:
    """From a file with a row per birth."""
    for columns, needed in ((variables, ["caseid"]), (births, ["caseid", "b3"])):
        if lacking := [name for name in needed if name not in columns]:
            raise ProxdetError(f"{columns.table.name} lacks {lacking[0]}, which `births` needs. Export it with that.")
    births.load(["caseid", "b3", "b19"])
    ids = woman_ids(variables, ["caseid"], ids_of(variables, ["caseid"]).is_not_null())
    keys = mothers(births, variables, ["caseid"], ids)
    ages = births.numbers("b19", "b19_01") if "b19" in births else None
    rows = _rows(keys.is_not_null(), read_dates(births, "b3", interviews.gather(keys), "b3_01"), ages)
    births.report_keys()
    return _pregnancies("birth", rows.with_columns(woman_key=keys.gather(rows["woman_key"])))


def read_abortions(variables: Variables, answers: pl.DataFrame, draft: Draft) -> list[pl.DataFrame]:
    """From phase 8's history of pregnancies, else from India's question on the last one without a live birth."""
    parts = []
    for column in places(variables, "p32"):
        if (is_abortion := variables.numbers(column, "p32_01") == _ABORTION_IN_PHASE_8).any():
            if (dates := column.replace("p32", "p3")) not in variables:
                raise ProxdetError(
                    f"{draft.file} has {column} but lacks {dates}, so its abortions have no dates. "
                    "Export it again with every p3 column."
                )
            parts.append(_rows(is_abortion, read_dates(variables, dates, answers["interview_date"], "p3_01")))
    record(variables, "p32_01")
    if not parts and answers["pregnancy_outcome"].count() and answers["v231"].count():
        is_abortion = answers["pregnancy_outcome"] == _ABORTION_IN_INDIA
        parts.append(_rows(is_abortion, answers.select(date="v231")))
        record(variables, "pregnancy_outcome")
    draft.describe(variables=("abortions",) if parts else ())
    return [_pregnancies("abortion", rows) for rows in parts]


def of_last_live_birth(variables: Variables) -> dict[str, pl.Series]:
    """In phase 8 a later loss takes the first place of m4, m7 and m9, and m80 says where the last live birth is."""
    kinds = {name[-1]: variables.numbers(name, "m80_1") for name in places(variables, "m80")}
    if not any(kind.count() for kind in kinds.values()):
        return {}
    answers: dict[str, pl.Series] = {}
    for stem in ("m4", "m7", "m9"):
        at_places = [
            pl.when(kind == _LIVE_BIRTH).then(variables.numbers(f"{stem}_{place}", f"{stem}_1"))
            for place, kind in kinds.items()
            if f"{stem}_{place}" in variables
        ]
        answers |= {f"{stem}_1": pl.select(pl.coalesce(at_places)).to_series()} if at_places else {}
    return answers
