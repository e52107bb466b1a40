"""The public functions: as Python UDFs, and as SQL macros in a published warehouse."""

import re
from math import log

import duckdb
import numpy as np
import pyarrow as pa
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from polars.testing import assert_series_equal

import proxdet
from helpers.running import ROOT, in_old_duckdb
from proxdet.model.bridge.formulas import FORMULAS
from proxdet.model.decomposition import births_from_change, log_shares
from proxdet.model.durations import State, mean_duration, median_duration, smoothed_shares
from proxdet.model.marriage import index_marriage


@pytest.fixture(scope="module")
def udfs():
    connection = duckdb.connect()
    proxdet.register(connection)
    proxdet.register(connection)
    return connection


@pytest.fixture(scope="module")
def macros(default):
    with duckdb.connect(default.warehouse, read_only=True) as connection:
        yield connection


@pytest.fixture(
    params=[("udfs", ""), ("udfs", "calc."), pytest.param(("macros", "calc."), marks=pytest.mark.slow)], ids=str
)
def call(request):
    connection, schema = request.getfixturevalue(request.param[0]), request.param[1]
    return lambda expression: connection.execute(f"select {schema}{expression}").fetchall()[0][0]


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        ("index_marriage([0.5, 1], [0.3, 0.1])", 0.25 / 0.4),
        ("index_contraception(0.5, 0.9)", 0.514),
        ("index_contraception(1, 1)", 0.1),
        ("index_contraception_at_age(0.7, 0.3, 0.9, 1.1)", 0.604),
        ("index_contraception_at_age(0.1, 0.3, 0.9, 1.1)", 1),
        ("births_from_change(0.8, 0.4, 4, 1)", -1.5),
        ("births_from_change(0.8, 0.4, 3, 3)", -3 * log(2)),
        ("index_infecundability(21.5)", 0.5),
        ("index_infecundability(0)", 1),
        ("index_abortion(3, 2, 0.5)", 0.75),
        ("index_abortion(0, 0, 0.5)", 1),
        ("log_share(0.25, 0.25, 0.5, 1, 0.5)", 50),
        ("log_share(1, 0.25, 0.5, 1, 0.5)", 0),
    ],
)
def test_values_worked_by_hand(call, expression, expected):
    assert call(expression) == pytest.approx(expected)


@pytest.mark.parametrize(
    "expression",
    [
        "index_marriage(null, [0.3])",
        "index_marriage([0.5, null], [0.3, 0.1])",
        "index_marriage([0.5], [0])",
        "index_contraception(null, 0.9)",
        "index_contraception(0.5, null)",
        "index_infecundability(null)",
        "index_abortion(3, null, 0.5)",
        "log_share(0.5, 0.5, null, 1, 1)",
        "log_share(1, 1, 1, 1, 1)",
        "log_share(0, 0, 1, 1, 1)",
    ],
)
def test_null_in_or_undefined_gives_null(call, expression):
    assert call(expression) is None


@pytest.mark.parametrize(
    ("expression", "message"),
    [
        ("index_marriage([54], [0.3])", "married must be from 0 to 1, not 54"),
        ("index_marriage([0.5], [-1])", "marital_fertility must be 0 or more, not -1"),
        ("index_marriage([0.5, 1], [0.3])", "same length"),
        ("index_contraception(54, 0.9)", "prevalence must be from 0 to 1, not 54"),
        ("index_contraception(0.5, 90)", "effectiveness must be from 0 to 1, not 90"),
        ("index_contraception_at_age(0.5, 5, 0.9, 1)", "overlap must be from 0 to 1, not 5"),
        ("births_from_change(0.8, 0.4, -3, 3)", "tfr_before must be 0 or more, not -3"),
        ("index_infecundability(-2)", "months must be 0 or more, not -2"),
        ("index_infecundability('nan'::double)", "months must be"),
        ("index_abortion(3, -1, 0.5)", "total_abortion_rate must be 0 or more, not -1"),
        ("weighted_index([72, 50], [1, 1])", "indices must be from 0 to 1, not 72"),
        ("weighted_index([0.2, 0.5], [2, -1])", "weights must be 0 or more, not -1"),
        ("index_from_share(54, 3, 15.3)", "share must be from 0 to 1, not 54"),
        ("prevalence_for_target(0.5, 0.9, 3, -2)", "target_tfr must be 0 or more, not -2"),
        ("log_share(0.5, 0.5, 2, 1, 1)", "cc must be from 0 to 1, not 2"),
    ],
)
def test_a_value_out_of_range_is_named(call, expression, message):
    with pytest.raises(duckdb.Error, match=message):
        call(expression)


def numbers(highest):
    return st.none() | st.sampled_from([0.0, 1.0]) | st.floats(1e-6, highest)


SCHEDULES = st.lists(st.tuples(numbers(1), numbers(1.5)), min_size=1, max_size=7).map(
    lambda pairs: tuple(map(list, zip(*pairs, strict=True)))
)
ARGUMENTS = {
    "index_marriage": SCHEDULES,
    "index_contraception": st.tuples(numbers(1), numbers(1)),
    "index_infecundability": st.tuples(numbers(40)),
    "index_abortion": st.tuples(numbers(10), numbers(5), numbers(1)),
    "log_share": st.tuples(*[numbers(1)] * 5),
    "log_shares": st.tuples(*[st.none() | st.floats(1e-6, 1)] * 4),
    "weighted_index": SCHEDULES,
    "index_contraception_at_age": st.tuples(numbers(1), numbers(1), numbers(1), numbers(2)),
    "births_from_change": st.tuples(numbers(1), numbers(1), numbers(9), numbers(9)),
    "effectiveness_from_index": st.tuples(numbers(1), numbers(1)),
    "prevalence_for_target": st.tuples(numbers(1), numbers(1), numbers(9), numbers(9)),
    "months_from_index": st.tuples(st.none() | st.floats(0.1, 1)),
    "index_from_share": st.tuples(numbers(1), st.floats(0.5, 9), st.floats(5, 20)),
}


@pytest.mark.parametrize("name", ARGUMENTS)
@given(data=st.data())
def test_macros_equal_the_udfs(udfs, macros, name, data):
    rows = data.draw(st.lists(ARGUMENTS[name], min_size=1, max_size=12))
    kind = pa.list_(pa.float64()) if ARGUMENTS[name] is SCHEDULES else pa.float64()
    table = pa.table({f"x{n}": pa.array(column, kind) for n, column in enumerate(zip(*rows, strict=True))})
    expression = f"{name}({', '.join(table.column_names)})"
    stored = macros.from_arrow(table).select(f"calc.{expression}").pl()
    computed = udfs.from_arrow(table).select(expression).pl()
    assert_series_equal(computed.to_series(), stored.to_series(), check_names=False, rel_tol=1e-12, abs_tol=0)


MANUAL = (ROOT / "docs" / "functions.md").read_text(encoding="utf-8")
WORKED_QUERY = re.search(r"```sql\n(.*?)```", MANUAL, re.DOTALL)[1]


def test_the_manual_names_every_function_and_its_parameters(macros):
    listed = dict(re.findall(r"^\| `(\w+)\((.*)\)` \|", MANUAL, re.MULTILINE))
    query = "select function_name, array_to_string(parameters, ', ') from duckdb_functions() where schema_name = 'calc'"
    assert listed == dict(macros.sql(query).fetchall())
    assert set(listed) == set(ARGUMENTS) == {formula.__name__ for formula in FORMULAS}


def test_the_manuals_query_by_hand(udfs, macros):
    before = (0.5 * 0.9055 + 0.5 * 0.685 + 0.2 * 0.3825) / 1.2
    after = (0.5 * 0.8425 + 0.5 * 0.505 + 0.2 * 0.1) / 1.2
    births = -1 / log(3 / 4) * log(after / before)
    for connection in (udfs, macros):
        assert connection.sql(WORKED_QUERY).fetchall() == [pytest.approx((before, after, births))]
    assert f"from {before:.3f} to {after:.3f}, which accounts for {-births:.2f} " in MANUAL


def test_every_macro_and_the_manuals_query_in_old_duckdb(default, udfs):
    queries = [f"select births from ({WORKED_QUERY})"]
    for name, parameters in re.findall(r"^\| `(\w+)\((.*)\)` \|", MANUAL, re.MULTILINE):
        values = [str(0.8 - n / 10) for n in range(parameters.count(",") + 1)]
        arguments = [f"[{value}, 0.5]" for value in values] if ARGUMENTS[name] is SCHEDULES else values
        queries.append(f"select calc.{name}({', '.join(arguments)})")
    expected = [pytest.approx(udfs.sql(query.replace("calc.", "")).fetchall()[0][0]) for query in queries]
    assert in_old_duckdb(default.warehouse, queries) == expected


@pytest.mark.parametrize("read_only", [True, False])
@pytest.mark.parametrize("schema", ["main", "calc"])
def test_register_leaves_a_users_database_as_it_is(tmp_path, schema, read_only):
    path = tmp_path / "my own's.duckdb"
    with duckdb.connect(path) as connection:
        connection.execute(f"create schema if not exists {schema}; create table {schema}.own as select 21.5 as i")
    stored = path.read_bytes()
    with duckdb.connect(path, read_only=read_only) as connection:
        query = f"select calc.index_infecundability(months := i), index_infecundability(i) from {schema}.own"
        for each in (connection, connection, connection.cursor()):
            proxdet.register(each)
            assert each.sql(query).fetchall() == [(0.5, 0.5)]
    assert path.read_bytes() == stored


def test_a_warehouse_attached_after_register_keeps_its_calc(default, tmp_path):
    connection, copy = duckdb.connect(), tmp_path / "copy.duckdb"
    copy.write_bytes(default.warehouse.read_bytes())
    proxdet.register(connection)
    connection.execute(f"attach '{copy}' as warehouse (read_only); use warehouse")
    for _ in range(2):
        assert connection.sql("select calc.index_infecundability(21.5) from build_info").fetchall() == [(0.5,)]
        proxdet.register(connection)


INDEX = st.floats(0.01, 0.999)


@given(st.lists(INDEX, min_size=4, max_size=4))
def test_shares_are_parts_of_the_summed_logarithms(indices):
    shares = log_shares(*np.array(indices)[:, None])[:, 0]
    assert shares == pytest.approx([100 * log(index) / sum(map(log, indices)) for index in indices])


@given(st.lists(st.tuples(INDEX, INDEX), min_size=5, max_size=5))
@example([(0.999, 0.01)] * 5)
def test_the_parts_of_a_change_sum_to_it(pairs):
    before, after = np.array(pairs).T
    parts = births_from_change(before, after, np.full(5, before.prod()), np.full(5, after.prod()))
    assert parts.sum() == pytest.approx(after.prod() - before.prod(), abs=1e-12)


@given(st.lists(st.tuples(INDEX, INDEX), min_size=7, max_size=7), st.floats(0.1, 100))
def test_cm_lies_among_the_shares_married_at_any_scale_of_fertility(pairs, scale):
    married, rates = np.array(pairs).T[:, :, None]
    cm = index_marriage(married, rates)
    assert married.min() - 1e-12 <= cm[0] <= married.max() + 1e-12
    assert index_marriage(married, scale * rates) == pytest.approx(cm)


@pytest.mark.parametrize(("exact", "mean", "median"), [(True, 1 + 2 * 3, 6), (False, 0.75 + 1.5 + 2 * 2, 5.5)])
def test_durations_when_the_state_ends_after_three_groups(exact, mean, median):
    # Smoothed, p is 2/3 in the third group and 1/3 in the fourth, so the median lies midway between them.
    state, exact_ages = State(np.array([[4.0]] * 3 + [[0]] * 15), np.full((18, 1), 4.0)), np.array([exact])
    assert mean_duration(state, exact_ages) == pytest.approx([mean])
    assert median_duration(smoothed_shares(state), exact_ages) == pytest.approx([median])
