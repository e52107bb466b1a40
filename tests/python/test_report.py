"""report.html in a real browser."""

import re
import shutil

import pytest
from playwright.sync_api import sync_playwright

from helpers.oddities import HOSTILE
from helpers.running import require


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
    assert "4.72 births per woman" in page.inner_text("#finding")
    assert "infecundability after a birth (44%), followed by time spent outside marriage (34%)" in page.inner_text(
        "#finding"
    )
    assert "Cm 0.624 [0.571, 0.678]" in page.inner_text("#cards")
    assert "Abortion rate of 30 per 1,000 women" in page.inner_text("#assumptions")
    assert not page.is_visible("#simulated")
    page.select_option("#method", "visaria_1999")
    assert "it rests on a median" in page.inner_text("#assumptions")
    assert "assumed, not measured" in page.inner_text("#cards") and "Ca = 1 is assumed" in page.inner_text(
        "#assumptions"
    )


def test_with_no_file_it_opens_on_india_and_marks_the_simulation(report, default):
    page = report(default)
    assert "In India, the total fertility rate is 2.18" in page.inner_text("#finding")
    page.select_option("#survey", "SIM2020")
    assert page.is_visible("#simulated")
    assert page.locator("section h2 .tag").count() == page.locator("section").count()
    assert page.locator(".chart:has-text('SIMULATED')").count() == page.locator(".chart").count() > 0


def test_every_section_draws_and_follows_the_area(report, india):
    page = report(india)
    assert charted(page) == {"regions", "subgroups", "ages", "cascade", "fit", "change", "methods", "scenarios"}
    page.select_option("#area", label="Bihar")
    row = india.one("indices", survey_id="IA2019", area="Bihar", dimension="total", method="singh_2022")
    assert f"In Bihar, the total fertility rate is {row['tfr_observed']:.2f}" in page.inner_text("#finding")
    assert "Patna" in page.inner_text("#section-regions") and "Since IA2015" in page.inner_text("#section-change")


def test_small_samples_are_masked_or_bracketed(report, india):
    page = report(india)
    for reliability in ("suppress", "caution"):
        row = india.rows(
            "indices", survey_id="IA2019", dimension="total", method="singh_2022", reliability=reliability
        )[0]
        page.select_option("#area", row["population_id"])
        assert ("Cm *" if reliability == "suppress" else f"Cm ({row['cm']:.3f})") in page.inner_text("#cards")
    assert "Too few women to publish" in page.inner_text(".legend")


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
    for survey in options(page, "survey"):
        page.select_option("#survey", survey)
        for control in ("area", "method"):
            page.select_option(f"#{control}", options(page, control)[-1])
            assert not re.search(r"NaN|\bnull|(?<!is )undefined|Infinity", page.text_content("main")), survey
            assert page.evaluate("document.documentElement.scrollWidth") <= 375, survey


def test_printing_opens_the_tables_and_fits_the_page(report, model):
    page = report(model)
    page.emulate_media(media="print")
    page.evaluate("window.dispatchEvent(new Event('beforeprint'))")
    assert not page.is_visible("#controls") and page.is_visible("#section-regions table")
    assert max(page.locator(".main-svg, table").evaluate_all("all => all.map(box => box.clientWidth)")) <= 680
