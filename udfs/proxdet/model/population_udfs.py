"""The two UDFs that take a whole population per row.

India has 4 million replicates across its methods. DuckDB spends more on each call into Python, and on each list that
it builds, than NumPy does on the arithmetic. So a row brings all its clusters and methods at once, and only results
go back. The parameters have no annotations, which makes DuckDB take any struct.
"""

from collections.abc import Iterator
from dataclasses import fields
from functools import cache
from typing import Any

import numpy as np
import pyarrow as pa

from proxdet.model import rates
from proxdet.model.arrow import Positions, list_lengths, to_arrow, to_lists, to_schedules, to_struct, to_values, whole
from proxdet.model.formulas import Values
from proxdet.model.methods import Inputs, Method, apply_method
from proxdet.model.replicates import lay_out

_INPUTS = ("tfr", "prevalence", "amenorrhea_months", *rates.DURATIONS, "asfr", "married_by_age", "prevalence_by_age")
_RESULTS = (
    *("tfr_observed", "cm", "cc", "ca", "ci", "infecundable_months", "tfr_predicted", "implied_fecundity"),
    *("share_marriage", "share_contraception", "share_abortion", "share_infecundability", "empty_age_groups"),
)
_AGE_RESULTS = ("married_by_age", "cc_by_age", "ca_by_age", "ci_by_age")
_WORKINGS = (
    *("computed_cm", "computed_cc", "computed_ci", "total_abortion_rate", "births_averted_per_abortion"),
    *("prevalence", "effectiveness", "asfr", "marital_fertility_by_age", "prevalence_by_age", "overlap_by_age"),
    *("effectiveness_by_age", "weight_by_age"),
)


def _is_schedule(name: str) -> bool:
    return name == "asfr" or name.endswith("_by_age")


def _fields(names: tuple[str, ...]) -> str:
    return ", ".join(f"{name} double{'[]' * _is_schedule(name)}" for name in names)


INPUTS_TYPE = f"struct({_fields(_INPUTS)})"
# `ages` and `workings` are lists of one struct or none, so that they cost nothing where they are not wanted.
RESULTS_TYPE = (
    f"struct(method_key smallint, {_fields(_RESULTS)}, "
    f"ages struct({_fields(_AGE_RESULTS)})[], workings struct({_fields(_WORKINGS)})[])[]"
)


def model_inputs(totals) -> pa.Array:  # type: ignore[no-untyped-def]
    """A population's rates and durations, from its sums."""
    _, counted = lay_out(whole(totals))
    return to_struct({name: to_arrow(counted.get(name)) for name in _INPUTS})


def _optional(names: tuple[str, ...], figure: Inputs, wanted: np.ndarray) -> pa.Array:
    def column(name: str) -> Values:
        return figure(name)[wanted] if wanted.any() else np.empty((0, rates.AGE_GROUPS) if _is_schedule(name) else 0)

    return to_lists(to_struct({name: to_arrow(column(name)) for name in names}), wanted.astype(np.int64))


class _Runs:
    """The rows of int_population_methods that came with the populations of one call."""

    def __init__(self, methods: pa.ListArray) -> None:
        self._runs = methods.flatten()
        self._rows = np.repeat(np.arange(len(methods)), list_lengths(methods))
        self._populations = len(methods)
        self._columns: dict[str, Values] = {}

    def column(self, name: str) -> Values:
        if name not in self._columns:
            array = self._runs.field(name) if name in self._runs.type.names else self._unknown(name)
            is_list = pa.types.is_list(array.type)
            self._columns[name] = to_schedules(name, array, rates.AGE_GROUPS) if is_list else to_values(name, array)
        return self._columns[name]

    def _unknown(self, name: str) -> pa.Array:
        """An input that only microdata can give."""
        if name not in rates.NAMES:
            raise KeyError(name)
        return pa.nulls(len(self._runs), pa.list_(pa.float64()) if name in rates.BY_AGE else pa.float64())

    def alike(self) -> Iterator[tuple[dict[str, Any], Positions]]:
        """For each method, pooling and kind of input: one such run, and each population's such run or -1."""
        kinds = 4 * self.column("method_key") + 2 * self.column("pooled") + self.column("has_women")
        for kind in np.unique(kinds):
            members = np.flatnonzero(kinds == kind)
            runs = np.full(self._populations, -1)
            runs[self._rows[members]] = members
            yield self._runs[members[0]].as_py(), runs


def _apply(
    setup: dict[str, Any],
    table: _Runs,
    runs: Positions,
    chosen: Positions | slice,
    counted: rates.Rates,
    is_estimate: np.ndarray,
) -> pa.StructArray:
    @cache
    def inputs(name: str) -> Values:
        if setup["has_women"] and name in rates.NAMES:
            return counted.get(name, setup["table_position"], setup["pooled"]).T[..., chosen].T
        return table.column(name).T.take(runs, axis=-1).T

    results = apply_method(Method(**{field.name: setup[field.name] for field in fields(Method)}), inputs)

    def figure(name: str) -> Values:
        if name in results or name in rates.NAMES:
            return results[name] if name in results else inputs(name)
        return np.full((len(runs), rates.AGE_GROUPS), np.nan)

    return to_struct(
        {"method_key": pa.array(np.full(len(runs), setup["method_key"], np.int16))}
        | {name: to_arrow(figure(name)) for name in _RESULTS}
        | {"ages": _optional(_AGE_RESULTS, figure, is_estimate | (inputs("has_age_errors") == 1))}
        | {"workings": _optional(_WORKINGS, figure, is_estimate)}
    )


def apply_methods(methods, totals, clusters) -> pa.Array:  # type: ignore[no-untyped-def]
    """For each population, a result per method: its estimate, or else one for each of the clusters left out."""
    table, listed = _Runs(whole(methods)), whole(clusters)
    rows, counted = lay_out(whole(totals), listed)
    is_estimate = (list_lengths(listed.field("by_age")) == 0)[rows]
    parts, owners = [], []
    for setup, population_runs in table.alike():
        runs = population_runs[rows]
        chosen = slice(None) if runs.min() >= 0 else np.flatnonzero(runs >= 0)
        parts.append(_apply(setup, table, runs[chosen], chosen, counted, is_estimate[chosen]))
        owners.append(rows[chosen])
    owner = np.concatenate(owners)
    in_order = pa.concat_arrays(parts).take(np.argsort(owner, kind="stable"))
    return to_lists(in_order, np.bincount(owner, minlength=len(listed)))
