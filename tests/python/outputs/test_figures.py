"""The charts as files, and the finding."""

import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import polars as pl
import pytest

from helpers.borders import square
from helpers.console import views_of
from helpers.oddities import HOSTILE
from helpers.running import NATION
from helpers.stand_ins import needs_shared
from proxdet import ProxdetError
from proxdet.outputs.charts import figure, figure_names
from proxdet.outputs.content.finding import area_findings, finding_text
from proxdet.outputs.content.selection import with_disputed
from proxdet.outputs.report.packing import pack


def texts(made):
    return ["".join(text.itertext()) for text in ElementTree.fromstring(made.svg()).iterfind(".//{*}text")]


def test_a_build_lists_the_figures_that_it_can_draw(rounds, model, default):
    of_one = ["cascade", "shares", "regions", "subgroups", "differentials"]
    assert figure_names(views_of(model)) == of_one
    assert set(figure_names(views_of(rounds))) == {*of_one, "change", "rounds"}
    assert "map" in figure_names(views_of(default))


def test_a_change_has_the_marts_terms_and_names_both_surveys(rounds):
    made = figure(views_of(rounds), "change", since=2010)
    terms = rounds.rows("comparisons", **NATION, survey_id="KE2015", method="bongaarts_2015", kind="previous_round")
    drawn = " ".join(texts(made)).replace("−", "-")
    assert all(f"{term['births']:+.2f}" in drawn for term in terms if term["is_measured"])
    assert f"{terms[0]['tfr_difference']:+.2f}" in drawn and "not measured" in drawn
    assert [re.search(r"KE\d+", source)[0] for source in made.sources] == ["KE2010", "KE2015"]
    assert "2010 to 2015" in made.title and made.title not in drawn and made.notes


@pytest.mark.parametrize(("width", "dots", "points"), [(8.5, 1004, 241), (17, 2008, 482)])
def test_a_figure_is_saved_at_its_width(rounds, tmp_path, width, dots, points):
    made = figure(views_of(rounds), "regions")
    png, svg, pdf = (made.save(tmp_path / "new" / f"a.{form}", width).read_bytes() for form in ("png", "SVG", "pdf"))
    assert int.from_bytes(png[16:20]) == pytest.approx(dots, abs=1)
    assert int.from_bytes(png.partition(b"pHYs")[2][:4]) == pytest.approx(300 / 0.0254, abs=1)
    assert float(ElementTree.fromstring(svg).get("width")) == pytest.approx(width / 2.54 * 96, abs=0.1)
    assert float(re.search(rb"MediaBox ?\[0 0 ([\d.]+)", pdf)[1]) == pytest.approx(points, abs=1)


@pytest.mark.parametrize(
    ("name", "options", "said"),
    [
        ("cascad", {}, "Did you mean 'cascade'"),
        ("cascade", {"survey": "KE2016"}, "Unknown survey 'KE2016'. Did you mean"),
        ("cascade", {"method": "visaria"}, "Did you mean 'visaria_1999'"),
        ("cascade", {"area": "Atlantis"}, "Choose from: Kenya, Region 1"),
        ("cascade", {"since": 2005}, "Unknown option"),
        ("cascade", {"width": 10}, "8.5 or 17 cm"),
        ("change", {"survey": "KE2005"}, "needs an earlier round.*Choose from: cascade"),
        ("change", {"since": 1066}, "Choose from: KE2005, KE2010"),
        ("map", {}, "--boundaries"),
    ],
)
def test_a_figure_that_cannot_be_drawn_says_what_can(rounds, name, options, said):
    with pytest.raises(ProxdetError, match=said):
        figure(views_of(rounds), name, **options)


def test_only_three_forms_are_saved(rounds, tmp_path):
    with pytest.raises(ProxdetError, match=r"\.png, \.svg or \.pdf"):
        figure(views_of(rounds), "cascade").save(tmp_path / "a.jpg")


def test_a_map_hatches_masked_districts_and_holds_none_of_their_figures(india):
    views = views_of(india)
    districts = india.table("indices", survey_id="IA2019", area_level="district", method="singh_2022")
    shapes = [json.dumps({"coordinates": [[square(80 + x, 20)]]}) for x in range(districts.height)]
    views.tables["boundaries"] = districts.select(
        *("survey_id", "area_level", "population_id", "area", "parent_area"),
        shape_name="area",
        shape_number=pl.int_range(pl.len()),
        geometry=pl.Series(shapes),
    )
    made, masked = figure(views, "map", level="district", measure="cc"), districts.filter(reliability="suppress")
    # The key has one too.
    assert made.svg().count('fill="url(#hatch)') == masked.height + 1 > 1 and "<pattern" in made.svg()
    assert not [cc for cc in masked["cc"] if str(cc) in json.dumps(made.spec)]


def test_labels_stay_text_in_a_figure_and_in_a_notebook(oddities):
    made = figure(views_of(oddities), "regions", survey="<i>=hostile")
    drawn = "".join("".join(texts(made)).split())
    assert all("".join(label.split()) in drawn for label in HOSTILE)
    assert "<i>" not in made._repr_mimebundle_()["text/html"]


def test_a_control_character_in_a_label_is_drawn_as_a_space(default):
    made = figure(views_of(default), "regions")
    assert "A B" in texts(replace(made, rows=[row | {"label": "A\x01B"} for row in made.rows[:1]]))


def test_a_studys_rounds_are_its_own(default):
    views = views_of(default)
    made = figure(views, "rounds", survey="jayachandran_stover_2018_nfhs4")
    assert [row["tfr_observed"] for row in made.rows] == [2.85, 2.68, 2.18] and len(made.sources) == 1
    assert "rounds" not in figure_names(views, "singh_2022_nfhs4")


def test_a_note_on_every_figure_that_is_shown_names_no_area(india):
    views = views_of(india)
    made = figure(views, "subgroups", method="bongaarts_classic")
    shown = [row for row in made.rows if row["reliability"] != "suppress"]
    [first, *_] = common = [note for note in shown[0]["messages"] if all(note in row["messages"] for row in shown)]
    assert len(shown) < len(made.rows) and f"{first[0].upper()}{first[1:]}." in made.notes, common


def test_a_masked_term_is_not_marked_as_disputed(india):
    agreement = india.table("method_agreement")
    opposed = agreement.filter("methods_disagree").select("population_id", "base_population_id", "reliability")
    marked = with_disputed(opposed, agreement)
    assert "suppress" in marked["reliability"]
    assert ((marked["disputed"].list.len() > 0) == marked["reliability"].ne_missing("suppress")).all()


def test_simulated_data_is_marked_on_the_figure(default):
    assert "SIMULATED DATA" in texts(figure(views_of(default), "cascade", survey="SIM2020"))


@pytest.mark.parametrize("build", ["rounds", "india", "default", "summaries"])
def test_no_finding_has_over_60_words(request, build):
    headlines = area_findings(views_of(request.getfixturevalue(build)))["headline"].list.join(" ")
    assert 0 < headlines.str.count_matches(r"\S+").max() <= 60


@needs_shared
def test_a_finding_says_what_is_disputed_and_what_is_not_significant(rounds):
    views = views_of(rounds)
    assert re.search(r"Contraception accounts for 0.93 of the fall of 1.16.*Methods disagree on", finding_text(views))
    later = finding_text(views, survey="KE2010")
    assert "not statistically significant" in later and "fell" not in later and "accounts for" not in later


def test_a_stored_share_rounds_as_the_share_does():
    shares = [54.46, 54.54, 7.449, 0.04, 99.95001]
    stored = pack(pl.DataFrame({"share_marriage": shares}))["columns"]["share_marriage"]
    read = [int(value) / stored["scale"] for value in stored["values"].split(",")]
    assert [f"{share:.0f} {share:.1f}" for share in read] == [f"{share:.0f} {share:.1f}" for share in shares]
