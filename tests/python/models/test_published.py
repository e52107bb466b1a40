"""A build with no file named, against the five studies as printed in ../shared/published."""

from statistics import mean

import polars as pl
import pytest
from pytest import approx

from helpers.reference import DETERMINANTS
from helpers.running import NATION, shared_rows

SINGH, TIWARI, VISARIA = (
    {"survey_id": name} for name in ("singh_2022_nfhs4", "tiwari_2025_nfhs5", "visaria_1999_nfhs1")
)
DASH = {"survey_id": "dash_nagdeve_2020_nfhs4"}
STANDARD_NAMES = {"Orissa": "Odisha"}


def states(name):
    rows = shared_rows(f"published/{name}.csv")
    assert rows
    return {STANDARD_NAMES.get(row["area"], row["area"]): row for row in rows}


def printed(name, column):
    return {area: float(row[column]) for area, row in states(name).items() if row[column]}


def ours(build, table, column, **where):
    return build.by(table, "area", column, dimension="total", **where)


def beyond(tolerance, computed, expected):
    return {area for area, value in expected.items() if abs(computed[area] - value) > tolerance}


def test_the_studies_and_the_simulated_survey_are_loaded(default):
    sources = default.by("surveys", "survey_id", "source")
    assert sources.pop("SIM2020") == "simulated"
    assert set(sources.values()) == {"published"} and len(sources) == 8
    assert set(default.table("indices", **SINGH)["method"]) == {"singh_2022"}


def test_singh_shares_and_predictions(default):
    for determinant in DETERMINANTS:
        shares = ours(default, "contributions", "share_pct", **SINGH, determinant=determinant)
        assert shares == approx(printed("singh_2022_states", f"share_{determinant}_pct"), abs=0.7)
    predicted = ours(default, "indices", "tfr_predicted", **SINGH)
    assert predicted == approx(printed("singh_2022_states", "tfr_predicted"), abs=0.06)
    unreadable = {area for area, row in states("singh_2022_states").items() if not row["cm"]}
    assert set(default.table("indices", **SINGH, dimension="total", cm_basis="recovered")["area"]) == unreadable


def test_singh_subgroups_and_ages(default):
    for row in shared_rows("published/singh_2022_subgroups.csv"):
        shares = default.by("contributions", "determinant", "share_pct", **SINGH, category=row["category"])
        assert shares == approx({name: float(row[f"share_{name}_pct"]) for name in DETERMINANTS}, abs=0.1)
    ages = {row["age_group"]: float(row["share_marriage_pct"]) for row in shared_rows("published/singh_2022_ages.csv")}
    assert default.by("age_indices", "age_group", "share_marriage_pct", **SINGH) == ages


def test_singh_marks_zones_bands_and_fit(default):
    # Bihar's printed shares are 4.3, 9.1, 1.1 and 14.6 points from India's.
    marks = default.by("contributions", "determinant", "differs_from_nation", **SINGH, area="Bihar")
    assert marks == {"marriage": False, "contraception": True, "abortion": False, "infecundability": True}
    rows = [row for row in states("singh_2022_states").values() if row["region"]]
    south = default.one("region_groups", **SINGH, group_name="South")
    assert south["mean_tfr_observed"] == approx(mean(float(r["tfr_observed"]) for r in rows if r["region"] == "South"))
    assert south["tfr_r_squared_without_group"] == approx(0.72, abs=0.02)
    low = default.one("region_groups", **SINGH, group_name="under 2.1")
    assert low["regions"] == sum(float(row["tfr_observed"]) < 2.1 for row in rows)
    fit = default.one("model_fit", **SINGH)
    assert (fit["regions"], fit["tfr_r_squared"]) == (29, approx(0.49, abs=0.02))


def test_tiwari_from_its_inputs(default):
    assert ours(default, "indices", "ca", **TIWARI) == approx(printed("tiwari_2025_states", "ca"), abs=0.0006)
    assert ours(default, "indices", "ci", **TIWARI) == approx(printed("tiwari_2025_states", "ci"), abs=0.0005)
    assert set(default.table("indices", **TIWARI).select("ca_basis", "ci_basis").rows()) == {("computed", "computed")}
    for fecundity in (15.3, 12, 11.67, 10.9):
        predicted = ours(default, "fecundity_sensitivity", "tfr_predicted", **TIWARI, total_fecundity=fecundity)
        column = f"tfr_at_tf_{fecundity}".replace(".", "_")
        assert predicted == approx(printed("tiwari_2025_states", column), abs=0.01)


def test_visaria_from_its_inputs(default):
    def differing(column, printed_as, tolerance):
        return beyond(
            tolerance, ours(default, "indices", column, **VISARIA), printed("visaria_1999_states", printed_as)
        )

    assert differing("cm", "cm", 0.002) == differing("ca", "ca", 0.002) == set()
    assert differing("ci", "ci_table6", 0.002) == {"Odisha"}
    assert differing("cc", "cc", 0.002) == {"Assam", "Bihar", "Karnataka"}
    assert default.one("indices", **VISARIA, **NATION)["implied_fecundity"] == approx(11.8, abs=0.1)
    assert default.one("fertility_cascade", **VISARIA, area="Gujarat")["total_natural_fertility"] == approx(
        10.4, abs=0.05
    )
    assert default.one("target_prevalence", **VISARIA, **NATION)["prevalence_needed"] == approx(0.62, abs=0.005)


def test_dash_and_nagdeve(default):
    changes = default.by("change_proportional", "determinant", "proportional_change", **DASH)
    expected = {"marriage": -0.0193, "contraception": 0.0424, "abortion": -0.1174, "infecundability": -0.0969}
    assert changes == approx(expected, abs=2e-4)
    row = default.one("change_proportional", **DASH, determinant="marriage")
    assert [row["sum_of_changes"], row["tfr_change"]] == approx([-0.1912, -0.1852], abs=3e-4)
    assert default.one("indices", **DASH, area="Kerala")["ci"] == approx(0.545, abs=1e-3)
    assert "capped at 1 from 1.41" in default.one("indices", **DASH, area="Punjab")["notes"]


def test_jayachandran_and_stover(default):
    implied = default.by(
        "indices", "survey_id", "implied_fecundity", source="published", method="jayachandran_stover_2018"
    )
    assert list(implied.values()) == [approx(11.1, abs=0.05), approx(10.95, abs=0.005), None]
    row = default.one("projections", survey_id="jayachandran_stover_2018_nfhs3", projection="all_indices")
    assert row["tfr_projected"] == approx(2.72, abs=0.005)


@pytest.mark.parametrize(
    ("study", "area", "measure"),
    [
        ("singh_2022_nfhs4", "India", "tfr_r_squared_without_south"),
        ("tiwari_2025_nfhs5", "Gujarat", "cc"),
        ("tiwari_2025_nfhs5", "India", "effectiveness_female_condom"),
        ("dash_nagdeve_2020_nfhs4", "Kerala", "ci"),
        ("dash_nagdeve_2020_nfhs4", "India", "change_tfr"),
        ("dash_nagdeve_2020_nfhs4", "India", "change_share_marriage_pct"),
        ("jayachandran_stover_2018_nfhs3", "India", "tfr_projected"),
        ("jayachandran_stover_2018_nfhs3", "India", "share_of_decline_contraception_pct"),
        ("jayachandran_stover_2018_nfhs4", "India", "implied_fecundity"),
        ("visaria_1999_nfhs1", "Assam", "cc"),
        ("visaria_1999_nfhs1", "Andhra Pradesh", "use_times_effectiveness"),
        ("visaria_1999_nfhs1", "Gujarat", "total_natural_fertility"),
        ("visaria_1999_nfhs1", "India", "prevalence_for_replacement_pct"),
    ],
)
def test_each_misprint_has_its_reason(default, study, area, measure):
    assert default.one("published_comparison", survey_id=study, area=area, measure=measure, status="explained")[
        "reason"
    ]


@pytest.mark.parametrize(
    ("name", "study"),
    [
        *((f"singh_2022_{part}", "singh") for part in ("states", "ages", "subgroups")),
        ("tiwari_2025_states", "tiwari"),
        ("visaria_1999_states", "visaria"),
        ("dash_nagdeve_2020", "dash"),
        ("jayachandran_stover_2018", "jayachandran"),
    ],
)
def test_every_printed_figure_is_in_the_comparison(default, name, study):
    compared = default.table("published_comparison").filter(pl.col("survey_id").str.starts_with(study))
    held = set(compared.select("area", "printed").rows())
    figures = {
        (STANDARD_NAMES.get(area := row.get("area", "India"), area), float(value))
        for row in shared_rows(f"published/{name}.csv")
        for value in row.values()
        if value.lstrip("-").replace(".", "").isdigit()
    }
    assert figures and figures <= held
