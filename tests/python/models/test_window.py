"""Another window for the rates, in one build from frames; and what the readers make of a window and of strata."""

import polars as pl
import pytest

import proxdet
from helpers.files import cmc, redated
from helpers.plain import in_plain_layout
from helpers.readers import HISTORY, READERS, women
from helpers.running import NATION, assert_matches, shared, shared_rows
from proxdet import ProxdetError, simulate
from proxdet.settings.schema import parse_settings


@pytest.fixture(scope="module")
def five_years(once):
    def fill(folder):
        whole = pl.read_csv(shared("surveys/ZZIR62FL_codes.csv"), infer_schema_length=None)
        ghana = redated(whole.with_columns(v231=0), cmc(2014, 9)).with_columns(v000=pl.lit("GH6"))
        plain = dict(zip(("data", "births"), in_plain_layout(whole), strict=True)) | {"id": "plain"}
        result = proxdet.build(
            [shared("surveys/ZZIR62DT.ZIP"), ghana.to_pandas(), plain],
            folder / "out",
            window=60,
            abortion_rate=30,
            outputs=[],
        )
        (folder / "printed.txt").write_text(result.methods_text(), encoding="utf-8")

    return once("five_years", fill)


def test_sixty_months_match_the_expected_results(five_years):
    expected = [row for row in shared_rows("expected/model_survey_window_and_strata.csv") if "60" in row["setting"]]
    assert_matches(five_years, "ZZ2015", expected)
    assert_matches(five_years, "plain", [row for row in expected if row["method"] == "bongaarts_classic"])


def test_the_methods_say_the_window(five_years):
    assert (
        five_years.printed.count("Fertility rates cover the 60 months before") == 3
        and "36 months" not in five_years.printed
    )
    assert "cover the 60 months" in five_years.one("population_inputs", survey_id="GH2014", **NATION)["notes"]


def test_official_figures_stay_on_36_months(five_years):
    # The model survey's own tables have a TFR of 4.7 over 36 months.
    row = five_years.one("official_figures", survey_id="GH2014", measure="tfr", **NATION)
    assert row["computed"] == pytest.approx(4.718, abs=5e-4)
    assert abs(five_years.one("population_inputs", survey_id="GH2014", **NATION)["tfr"] - 4.718) > 0.1
    said = five_years.one("data_quality", survey_id="GH2014", check_name="official_figure")["message"]
    assert "The 36-month TFR of Ghana is 4.72 here" in said


@pytest.mark.parametrize("window", [11, 121, 36.5, True, "five"])
def test_a_window_is_12_to_120_months(window):
    with pytest.raises(ProxdetError, match="whole number of months from 12 to 120"):
        parse_settings({"window": window})


def cut_to(months):
    return women().with_columns(pl.when(pl.col("v008") - HISTORY <= months).then(HISTORY).name.keep(), v201=None)


def codes(survey):
    return {flag["code"] for flag in survey.flags}


@pytest.mark.parametrize("reader", READERS)
def test_a_history_must_be_as_long_as_the_window(reader):
    assert not codes(READERS[reader](cut_to(60), window=60)) & {"oldest_ages_cut_short", "durations_cut_short"}
    with pytest.raises(ProxdetError, match=r"last 61 months only.*need 72.*--window 60"):
        READERS[reader](cut_to(60), window=72)
    assert "durations_cut_short" in codes(READERS[reader](cut_to(24), window=24))
    assert "durations_cut_short" not in codes(READERS[reader](women(), window=24))
    assert "oldest_ages_cut_short" in codes(READERS[reader](women(), window=61))


@pytest.mark.parametrize("window", [60, 120])
def test_a_history_of_just_the_window_will_do_and_one_month_less_will_not(window):
    def cut(frame, months):
        return frame.with_columns(pl.when(pl.col("v008") - HISTORY <= months).then(HISTORY).name.keep())

    for seed in (0, 1):
        frame = simulate(6000, seed=seed, regions=2, districts=0).frame
        frame = frame.select("v005", "v008", "v011", "v012", "v021", "v024", "v025", "v502", HISTORY).cast(pl.Int32)
        assert READERS["dhs"](cut(frame, window), window=window).description.window_months == window
        with pytest.raises(ProxdetError, match=f"last {window} months only.*--window {window - 1} "):
            READERS["dhs"](cut(frame, window - 1), window=window)


def model_women():
    return pl.read_csv(shared("surveys/ZZIR62FL_codes.csv"), infer_schema_length=None).drop("caseid")


def test_a_history_since_a_date_is_told_the_window_that_covers_its_first_interviews():
    # They were in June 2015.
    frame = model_women().with_columns(pl.when(cmc(2010, 1) <= HISTORY).then(HISTORY).name.keep())
    with pytest.raises(ProxdetError, match="--window 65 "):
        READERS["dhs"](frame, window=72)
    assert READERS["dhs"](frame, window=65).description.window_months == 65


@pytest.mark.parametrize(("births", "fits", "too_long"), [(2, 48, 60), (3, 60, 120)])
def test_the_last_few_births_are_refused_where_they_leave_a_long_window_short(births, fits, too_long):
    # Tallied apart, the TFR is at most 1.3% too low over the window that fits, and 3 and 7% over the other.
    frame = model_women().drop(f"b3_{place:02}" for place in range(births + 1, 15))
    assert "short_birth_history" in codes(READERS["dhs"](frame, window=fits))
    with pytest.raises(ProxdetError, match=f"last {births} births.*last {too_long} months.*shorter --window"):
        READERS["dhs"](frame, window=too_long)


def test_strata_without_clusters_are_told_to_name_them():
    with pytest.raises(ProxdetError, match=r"has no clusters.*set `cluster`"):
        READERS["dhs"](model_women().drop("v001", "v021"), strata=True)


def with_strata(reader, strata):
    return women().with_columns(strata.alias("own_v022" if reader == "dhs" else "own_stratum"))


@pytest.mark.parametrize("reader", READERS)
def test_a_stratum_of_one_cluster_joins_the_next_or_the_one_before(reader):
    frame = women()
    first, *_, last = sorted(frame["v021"].unique())
    strata = pl.col("v021").replace_strict({first: 0, last: 9}, default=1 + pl.col("v021") % 3)
    survey = READERS[reader](with_strata(reader, strata), strata=True)
    joined = frame.select(strata.replace({0: 1, 9: 3})).to_series()
    assert survey.women["stratum_key"].to_list() == joined.to_list()
    assert [row["rows_affected"] for row in survey.findings if row["check_name"] == "single_cluster_strata"] == [2]
    assert READERS[reader](with_strata(reader, strata)).women["stratum_key"].count() == 0


@pytest.mark.parametrize("reader", READERS)
def test_strata_that_will_not_do(reader):
    with pytest.raises(ProxdetError, match="lie in more than one stratum"):
        READERS[reader](with_strata(reader, pl.col("v012") % 2), strata=True)
    with pytest.raises(ProxdetError, match="in clusters that have no stratum"):
        READERS[reader](with_strata(reader, pl.when(pl.col("v021") > 1).then("v024")), strata=True)
    with pytest.raises(ProxdetError, match=r"has no strata.*strata: \[\w+, \w+\]"):
        READERS[reader](with_strata(reader, pl.lit(0)), strata=True)


def test_the_user_names_the_columns_of_the_strata():
    survey = READERS["dhs"](women(), strata=["v024", "V025"])
    assert survey.women["stratum_key"].n_unique() == women().select("v024", "v025").n_unique()


def test_months_heaped_long_ago_matter_only_in_a_long_window():
    in_january = pl.when(pl.col("v008") - HISTORY > 72).then(HISTORY - (HISTORY - 1) % 12).otherwise(HISTORY)
    frame = women().with_columns(in_january.name.keep())
    assert "heaped_months" in codes(READERS["dhs"](frame, window=120)) - codes(READERS["dhs"](frame))
