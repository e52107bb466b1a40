"""report.html in a real browser."""

import re
import shutil
from math import log
from xml.etree import ElementTree

import polars as pl
import pytest
from playwright.sync_api import sync_playwright

from helpers.oddities import HOSTILE
from helpers.running import NATION, require
from proxdet import __version__

OPEN_ALL = "document.querySelectorAll('details').forEach((details) => (details.open = true))"


@pytest.fixture(scope="module")
def browser():
    chromium = require(shutil.which("chromium") or shutil.which("chromium-browser"), "Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def report(browser):
    """Opens a report offline, and fails the test if it raises an error, opens a dialog or asks for anything."""
    context, faults = browser.new_context(offline=True), []

    def open_report(build, width=1366):
        page, address = context.new_page(), (build.folder / "report.html").as_uri()
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: (faults.append(dialog), dialog.dismiss()))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: request.url != address and faults.append(request.url))
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(address)
        page.wait_for_selector("#contents a", state="attached")
        return page

    yield open_report
    context.close()
    assert not faults


def options(page, control):
    return page.locator(f"#{control} option").evaluate_all("options => options.map(option => option.value)")


def charted(page):
    return set(page.locator("section:has(.main-svg)").evaluate_all("all => all.map(section => section.id.slice(8))"))


def test_it_opens_with_the_finding_and_what_was_assumed(report, model):
    page = report(model)
    assert "4.72 births per woman" in page.inner_text("#finding") and page.input_value("#method") == "bongaarts_2015"
    page.select_option("#method", "sexual_exposure")
    said = "after a birth (55% of the reduction) has the largest inhibiting effect, followed by contraception (25%)"
    assert said in page.inner_text("#finding")
    assert "Cm 0.876 [0.863, 0.890]" in page.inner_text("#cards") and "Not sexually exposed" in page.inner_text(
        "#cards"
    )
    assert "Abortion rate of 30 per 1,000 women" in page.inner_text("#assumptions")
    assert not page.is_visible("#simulated")
    page.select_option("#method", "bongaarts_classic")
    assert "95% overall interval [3.8, 13.0]\nsampling error alone [6.9, 7.6]" in page.inner_text("#cards")
    page.select_option("#method", "visaria_1999")
    assert "Abortion\nnot measured\nCa 1.000 assumed" in page.inner_text("#cards") and "0.0%" not in page.inner_text(
        "#cards"
    )
    assert "Ca = 1 is assumed" in page.inner_text("#assumptions")


def test_with_no_file_it_opens_on_india_and_marks_the_simulation(report, default):
    page = report(default)
    assert "In India, the total fertility rate is 2.18" in page.inner_text("#finding")
    page.select_option("#survey", "SIM2020")
    assert page.is_visible("#simulated")
    assert page.locator("section h3 .tag").count() == page.locator("section").count()
    assert page.locator(".chart:has-text('SIMULATED')").count() == page.locator(".chart").count() > 0


def test_every_section_draws_and_follows_the_area(report, india):
    page = report(india)
    sections = "regions subgroups ages cascade fit change methods scenarios gaps surveys ends"
    assert charted(page) >= {*sections.split(), "ages-over-rounds", "projections"}
    assert re.search(r"Within each age group, the R² .* at 20-24", page.inner_text("#section-fit"))
    assert "agree with the survey's official ones" in page.inner_text("#official.warning")
    page.select_option("#area", label="Bihar")
    row = india.one("indices", survey_id="IA2019", area="Bihar", dimension="total", method="singh_2022")
    assert f"In Bihar, the total fertility rate is {row['tfr_observed']:.2f}" in page.inner_text("#finding")
    assert "Patna" in page.inner_text("#section-regions") and "(IA2015)" in page.inner_text("#section-change")
    gap = india.one("gap_to_total", population_id=row["population_id"], method="singh_2022", factor="marriage")
    assert f"({gap['births']:.2f}) [{gap['lower']:.2f}, {gap['upper']:.2f}]" in page.text_content("#section-gaps")


def test_small_samples_are_masked_or_bracketed(report, india):
    page = report(india)
    for reliability in ("suppress", "caution"):
        row = india.rows(
            "indices", survey_id="IA2019", dimension="total", method="singh_2022", reliability=reliability
        )[0]
        page.select_option("#area", row["population_id"])
        assert ("Cm *" if reliability == "suppress" else f"Cm ({row['cm']:.3f})") in page.inner_text("#cards")
    assert "Not to be published" in page.inner_text(".legend")


def test_labels_stay_text(report, oddities):
    page = report(oddities)
    page.select_option("#survey", "<i>=hostile")
    assert set(HOSTILE) <= set(page.locator("#area option").all_text_contents())
    assert "<b>bold</b>" in page.locator("#section-regions .chart").text_content()
    assert HOSTILE[2] in page.inner_text("#section-scenarios")
    assert page.locator("main b, main i, main img").count() == 0


@pytest.mark.parametrize("build", ["default", "summaries", "oddities", "forms"])
def test_every_survey_shows_on_a_phone_without_a_broken_figure(report, request, build):
    page = report(request.getfixturevalue(build), width=375)

    def assert_unbroken():
        assert not re.search(r"NaN|\bnull|(?<!is )undefined|Infinity", page.text_content("main")), survey
        assert page.evaluate("document.documentElement.scrollWidth") <= 375, survey

    # The others differ only in how their files were written.
    for survey in [name for name in options(page, "survey") if not re.search(r"^(ZZIR|ET|NP|AF)|v021|_16", name)]:
        page.select_option("#survey", survey)
        assert_unbroken()
        page.evaluate("const area = document.getElementById('area'); area.selectedIndex = area.length - 1")
        page.select_option("#method", options(page, "method")[-1])
        assert_unbroken()


def test_printing_opens_the_tables_and_fits_the_page(report, model):
    page = report(model)
    page.emulate_media(media="print")
    page.evaluate("window.dispatchEvent(new Event('beforeprint'))")
    assert not page.is_visible("#controls") and page.is_visible("#section-regions table")
    assert max(page.locator(".main-svg, table").evaluate_all("all => all.map(box => box.clientWidth)")) <= 680


def move(page, lever, steps):
    page.focus(f"#lever-{lever}")
    for _ in range(abs(steps)):
        page.keyboard.press("ArrowRight" if steps > 0 else "ArrowLeft")


def test_the_sliders_move_the_tfr_as_the_model_does(report, comparisons):
    page, where = report(comparisons), {"survey_id": "KE2020", "area": "Region 2", "method": "singh_2022"}
    page.select_option("#method", "singh_2022")
    page.select_option("#area", label="Region 2")

    def shown():
        return float(page.inner_text("#what-if-result strong").strip("()"))

    assert shown() == pytest.approx(comparisons.one("indices", **where, dimension="total")["tfr_observed"], abs=0.005)
    move(page, "prevalence", 2)
    assert shown() == pytest.approx(
        comparisons.one("what_if", **where, lever="prevalence", step=0.1)["tfr_scenario"], abs=0.005
    )
    for lever, steps in {"married": -4, "infecundable_months": 3, "abortion_rate": 2}.items():
        move(page, lever, steps)
    assert shown() == pytest.approx(
        comparisons.one("scenarios", **where, scenario="together")["tfr_scenario"], abs=0.005
    )
    assert "are an approximation" in page.inner_text("#section-what-if")
    page.click("#section-what-if button")
    page.check("#meet-need")
    assert shown() == pytest.approx(comparisons.one("what_if", **where, lever="unmet_need")["tfr_scenario"], abs=0.005)


def test_a_tile_shows_a_states_share_and_opens_it(report, default):
    page = report(default)
    assert page.locator(".tile").count() == 29 and page.locator(".tiles path, .tiles polygon").count() == 0
    page.select_option("#tile-colour", "contraception")
    share = default.one("contributions", survey_id="singh_2022_nfhs4", area="Bihar", determinant="contraception")
    assert f"{share['share_pct']:.0f}%" in page.text_content(".tile[aria-label=Bihar]")
    page.click(".tile[aria-label=Bihar]")
    assert "In Bihar" in page.inner_text("#finding")


def test_the_default_build_shows_india_from_1992_to_2021_by_each_studys_method(report, default):
    text = report(default).text_content("#section-surveys")
    for row in ("1992-93: Visaria 1999", "2015-16: Singh et al. 2022", "2019-21: Tiwari et al. 2025"):
        assert row in text


def test_many_countries_are_in_one_view_with_their_fit(report, countries):
    text = report(countries).text_content("#section-countries")
    fit = countries.one("model_fit", across="surveys", method="bongaarts_classic")
    assert "82 countries" in text and "Namibia" in text and f"is {fit['tfr_r_squared']:.2f}" in text


def test_every_chart_is_saved_with_its_title_source_and_assumptions(report, india, tmp_path):
    page = report(india)
    page.evaluate(OPEN_ALL)
    figures = page.locator("figure").all()
    assert len(figures) == page.locator(".chart").count() > 10
    for figure in figures:
        with page.expect_download() as download:
            figure.get_by_text("Save as SVG").click()
        words = " ".join(" ".join(ElementTree.parse(download.value.path()).getroot().itertext()).split())
        assert words.startswith(figure.locator(".chart").get_attribute("aria-label"))
        assert (
            "Source: " in words and "Assumptions: " in words and "Singh et al. 2022" in words.partition("Method: ")[2]
        )
        assert "bortion rate of" in words
    with page.expect_download() as download:
        figures[0].get_by_text("Save as PNG").click()
    picture = download.value.path().read_bytes()
    assert picture[1:4] == b"PNG" and int.from_bytes(picture[16:20]) == 2700


@pytest.mark.parametrize("build", ["default", "india"])
def test_readers_see_labels_of_methods(report, request, build):
    build = request.getfixturevalue(build)
    page = report(build)
    page.evaluate(OPEN_ALL)
    assert not [method for method in build.table("build_methods")["method"] if method in page.inner_text("body")]


def test_the_contents_lead_to_the_questions_that_have_an_answer(report, model, rounds):
    questions = ["What holds fertility down", "What changed", "Who differs", "What if", "Can I trust it"]
    assert report(model).locator("#contents a").all_inner_texts() == [questions[0], *questions[2:]]
    page = report(rounds)
    assert page.locator("#contents a").all_inner_texts() == page.locator("article > h2").all_inner_texts() == questions
    page.click("#contents >> text=What if")
    assert 0 < page.locator("#question-if").bounding_box()["y"] < 200


def test_three_rounds_open_on_the_change_and_chart_their_shares_like_with_like(report, rounds):
    page = report(rounds)
    assert "fell by 1.16 births, from 4.72 in 2005 to 3.55 in 2015" in page.inner_text("#changes")
    assert "Poorest third against richest third (Kenya, 2015)" in page.inner_text("#section-ends")
    assert "Urban in 2015 against rural in 2005" in page.inner_text("#section-asked")
    row = rounds.one("indices", **NATION, survey_id="KE2015", method="bongaarts_2015")
    alike = 100 * log(row["cc"]) / log(row["cm"] * row["cc"] * row["ci"])
    drawn = page.locator("#section-surveys .chart").last.evaluate("box => box.data.map((trace) => trace.x)")
    assert drawn[1][-1] == pytest.approx(alike, abs=0.05) and drawn[2] == [0, 0, 0]


def test_the_paragraph_for_the_paper(report, model):
    text = report(model).inner_text("#methods-text")
    for part in ("Bongaarts 2015", "(TF) of 15.36", f"proxdet {__version__}", "abortion rate of 30", "Bongaarts 1978"):
        assert part in text


def test_a_note_on_several_indices_is_said_once(report, default):
    codes = default.table("flags").filter(pl.col("code").str.ends_with("_recovered"))
    assert codes.group_by("population_id", "method").len()["len"].max() == 4
    page = report(default)
    said = page.text_content("#section-subgroups ol")
    assert said.count("recovered") == 1 and "Cm, Cc, Ca and Ci recovered" in said
