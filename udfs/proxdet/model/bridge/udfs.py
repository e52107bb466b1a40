"""The model as vectorised Arrow UDFs. Their parameters have no annotations, which makes DuckDB take any struct."""

from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import Any

import duckdb
import numpy as np
import pyarrow as pa
from duckdb.func import FunctionNullHandling, PythonUDFType

from proxdet.constants import with_constants
from proxdet.model import durations
from proxdet.model.abortion import SOURCES
from proxdet.model.arrays import AGE_GROUPS, Schedule, Values, known
from proxdet.model.bridge.arrow import (
    flag_lists,
    to_arrow,
    to_counts,
    to_lists,
    to_method,
    to_record,
    to_struct,
    to_values,
    whole,
)
from proxdet.model.bridge.calc import calc_macros
from proxdet.model.bridge.formulas import FORMULAS, as_udf
from proxdet.model.counts import STATES
from proxdet.model.determinants import BASES, INDICES, SHARES, Flag
from proxdet.model.inputs import Inputs, Method
from proxdet.model.methods import ByAge, apply_method
from proxdet.model.scenarios import Scenario, apply_scenario, baseline_of
from proxdet.model.targets import reach_target
from proxdet.model.variance.estimates import MEASURES
from proxdet.model.workings import WORKINGS, workings

_Columns = dict[str, pa.Array]
_DESCRIBED = ("tfr", "prevalence", "unmet_need", "amenorrhea_months", "births_outside_unions")
_DESCRIBED_BY_AGE = ("asfr_by_age", "married_by_age", "prevalence_by_age", "unmet_need_by_age")
_DURATIONS = tuple(f"{average}_{state}_months" for state in STATES for average in ("mean", "median"))
_WORKINGS = ("product", "total_abortion_rate", "births_averted_per_abortion", "effectiveness", "exposed_prevalence")
_SOURCES = {"marital_fertility_source": "cm", "infecundability_source": "ci"}
_BY_AGE = (*INDICES, *SHARES, "product", "asfr_observed", "asfr_predicted")


def _by_method(apply: Callable[..., _Columns], methods: pa.ChunkedArray, *others: pa.ChunkedArray) -> pa.Array:
    """Calls a function once for each method and pooling among the rows, and puts its results back in their order."""
    rows, results = whole(methods), []
    key, is_of_study, pooled = (to_values(rows.field(name)) for name in ("method_key", "is_of_study", "pooled"))
    kinds = 4 * key + 2 * is_of_study + pooled
    for kind in np.unique(kinds):
        chosen = np.flatnonzero(kinds == kind)
        row = rows[chosen[0]].as_py()
        own = (whole(other) if len(chosen) == len(rows) else whole(other).take(chosen) for other in others)
        results.append(to_struct(apply(to_method(row), row["pooled"], *own)))
    return pa.concat_arrays(results).take(np.argsort(np.argsort(kinds, kind="stable")))


def _columns(figures: dict[str, Values], rows: int) -> _Columns:
    return {name: to_arrow(values, rows) for name, values in figures.items()}


def describe_population(sums) -> pa.Array:  # type: ignore[no-untyped-def]
    """The rates and durations that describe a population whatever the method, from a row of int_population_sums."""
    counts = to_counts(whole(sums))
    in_unions = counts.in_unions
    known_figures = vars(in_unions) | {"asfr_by_age": in_unions.asfr}
    figures = {name: known_figures[name] for name in _DESCRIBED}
    for name in STATES:
        state = counts.deliveries.state(name)
        figures[f"mean_{name}_months"] = counts.mean_duration(name)
        figures[f"median_{name}_months"] = durations.median_duration(
            durations.smoothed_shares(state), counts.exact_ages
        )
    figures |= {"married": counts.married, "need_per_woman": counts.need_per_woman}
    return to_struct(_columns(figures | {name: known_figures[name] for name in _DESCRIBED_BY_AGE}, len(sums)))


def model_inputs(methods, sums) -> pa.Array:  # type: ignore[no-untyped-def]
    """A population's inputs for a method, from its sums."""

    def apply(method: Method, _: bool, rows: pa.StructArray) -> _Columns:
        return _columns(vars(to_counts(rows).inputs(method, for_scenarios=True)), len(rows))

    return _by_method(apply, methods, sums)


def _age_lists(by_age: ByAge | None, rows: int) -> pa.ListArray:
    """For each population, a struct per age group; none for a classic method."""
    shape, figures = (rows * bool(by_age), AGE_GROUPS), dict.fromkeys(_BY_AGE, np.empty((AGE_GROUPS, 0)))
    is_floored = known(figures["product"])
    if by_age:
        figures, is_floored = by_age.figures(), by_age.is_floored
        figures |= {"asfr_observed": by_age.asfr, "asfr_predicted": figures["product"] * by_age.fecundity_rates}
    columns = {name: to_arrow(np.broadcast_to(figures[name].T, shape).ravel(), shape[0] * shape[1]) for name in _BY_AGE}
    flags = [Flag("age_cc_floored", is_floored.T), Flag("age_index_zero", (figures["cm"] * figures["ca"] == 0).T)]
    return to_lists(to_struct(columns | {"flags": flag_lists(flags, shape)}), np.full(rows, AGE_GROUPS * bool(by_age)))


def apply_methods(methods, inputs) -> pa.Array:  # type: ignore[no-untyped-def]
    """The indices, and all that follows from them, for a variant of a population's inputs."""

    def apply(method: Method, pooled: bool, rows: pa.StructArray) -> _Columns:
        own, count = to_record(Inputs, rows), len(rows)
        result = apply_method(method, own, pooled)
        abortions = result.abortions
        workings = result.product, abortions.total_rate, abortions.births_averted, result.effectiveness, own.prevalence
        columns = _columns(result.measures | dict(zip(_WORKINGS, workings, strict=True)), count)
        for column, name in _SOURCES.items():
            sources = result.indices[name].sources
            holds = np.stack([np.broadcast_to(where, count) for where in sources.values()])
            columns[column] = pa.array(list(sources)).take(pa.array(holds.argmax(axis=0), mask=~holds.any(axis=0)))
        for name in INDICES:
            index = result.indices[name]
            basis, value = np.broadcast_to(index.basis, count), np.broadcast_to(index.value, count)
            columns[f"{name}_basis"] = pa.array(BASES).take(pa.array(basis, mask=~known(value)))
        return columns | {
            "abortion_source": pa.array(SOURCES).take(np.broadcast_to(result.abortions.source, count)),
            "flags": flag_lists(result.flags, (count,), with_figures=True),
            "ages": _age_lists(result.by_age, count),
        }

    return _by_method(apply, methods, inputs)


def method_workings(methods, inputs) -> pa.Array:  # type: ignore[no-untyped-def]
    """What a method takes from a population's inputs, as lists by age that end with the total."""

    def apply(method: Method, pooled: bool, rows: pa.StructArray) -> _Columns:
        return _columns(workings(method, to_record(Inputs, rows), pooled), len(rows))

    return _by_method(apply, methods, inputs)


def apply_scenarios(methods, inputs, scenarios) -> pa.Array:  # type: ignore[no-untyped-def]
    """The indices and the TFR after a scenario's edits."""

    def apply(method: Method, pooled: bool, rows: pa.StructArray, edits: pa.StructArray) -> _Columns:
        baseline = baseline_of(method, to_record(Inputs, rows), pooled)
        figures, flags = apply_scenario(method, baseline, pooled, to_record(Scenario, edits))
        return _columns(figures, len(rows)) | {"flags": flag_lists(flags, (len(rows),))}

    return _by_method(apply, methods, inputs, scenarios)


def proxdet_with_constants(texts, are_of_study) -> pa.Array:  # type: ignore[no-untyped-def]
    """Wordings, with the values of the constants that they name."""
    pairs = zip(texts.to_pylist(), are_of_study.to_pylist(), strict=True)
    return pa.array([text and with_constants(text, is_of_study) for text, is_of_study in pairs], pa.string())


def proxdet_calc_macros(schemas) -> pa.Array:  # type: ignore[no-untyped-def]
    """The statements that store the public functions in a schema."""
    return pa.array(map(calc_macros, schemas.to_pylist()), pa.string())


def reach_targets(methods, inputs, targets) -> pa.Array:  # type: ignore[no-untyped-def]
    """The prevalence at which a scenario gives each target TFR."""

    def apply(method: Method, pooled: bool, rows: pa.StructArray, tfr: pa.Array) -> _Columns:
        figures, flags = reach_target(method, to_record(Inputs, rows), pooled, to_values(tfr))
        return _columns(figures, len(rows)) | {"flags": flag_lists(flags, (len(rows),))}

    return _by_method(apply, methods, inputs, targets)


def _struct(doubles: Iterable[str], **others: str) -> str:
    return (
        f"struct({', '.join(f'{name} {kind}' for name, kind in (dict.fromkeys(doubles, 'double') | others).items())})"
    )


_RESULT_TYPES: dict[Callable[..., pa.Array], str] = {
    describe_population: _struct(
        (*_DESCRIBED, *_DURATIONS, "married", "need_per_woman"), **dict.fromkeys(_DESCRIBED_BY_AGE, "double[]")
    ),
    model_inputs: _struct((), **{f.name: "double[]" if f.type is Schedule else "double" for f in fields(Inputs)}),
    apply_methods: _struct(
        (*MEASURES, *_WORKINGS),
        **dict.fromkeys(_SOURCES, "varchar"),
        **{f"{index}_basis": "varchar" for index in INDICES},
        abortion_source="varchar",
        flags="struct(code varchar, detail varchar)[]",
        ages=_struct(_BY_AGE, flags="varchar[]") + "[]",
    ),
    proxdet_with_constants: "varchar",
    proxdet_calc_macros: "varchar",
    method_workings: _struct((), **dict.fromkeys(WORKINGS, "double[]")),
    apply_scenarios: _struct(("cm", "cc", "ci", "ca", "tfr_scenario", "abortion_rate"), flags="varchar[]"),
    reach_targets: _struct(("prevalence_needed", "tfr_at_full_use"), flags="varchar[]"),
}


def register(connection: duckdb.DuckDBPyConnection) -> None:
    """Add the UDFs to a DuckDB connection. Calling it again does no harm."""
    functions: dict[str, tuple[Any, Any, str]] = {formula.__name__: as_udf(formula) for formula in FORMULAS}
    functions |= {udf.__name__: (udf, None, result) for udf, result in _RESULT_TYPES.items()}
    for name, (udf, parameters, result) in functions.items():
        try:
            connection.create_function(
                name,
                udf,
                parameters and list(map(duckdb.sqltype, parameters)),
                duckdb.sqltype(result),
                type=PythonUDFType.ARROW,
                null_handling=FunctionNullHandling.SPECIAL,
            )
        except (duckdb.NotImplementedException, duckdb.CatalogException) as error:
            if "already" not in str(error):
                raise
