"""report.html in a real browser."""

import json
import re
import shutil
from math import log
from xml.etree import ElementTree

import polars as pl
import pytest
from playwright.sync_api import sync_playwright

from helpers.borders import square
from helpers.console import views_of
from helpers.oddities import HOSTILE
from helpers.running import NATION, Build, require
from helpers.stand_ins import needs_shared
from proxdet import __version__
from proxdet.outputs.charts import figure, figure_names
from proxdet.outputs.charts.drawing import VEGA_LITE
from proxdet.outputs.content.finding import finding_text
from proxdet.outputs.report.page import write_report

TEXTS = "svg => [...svg.querySelectorAll('text')].map((text) => text.textContent)"
# The texts of each chart that are cut by its edge, or printed over another.
MISPLACED = """() => [...document.querySelectorAll('.chart svg')].flatMap((svg) => {
    const edge = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll('text:not([opacity="0"], [stroke])')]
        .filter((text) => text.textContent.trim()).map((text) => [text.textContent, text.getBoundingClientRect()]);
    const shared = (a, b, low, high) => Math.min(a[high], b[high]) - Math.max(a[low], b[low]);
    const isCut = (box) => shared(box, edge, 'left', 'right') < box.width - 2
        || shared(box, edge, 'top', 'bottom') < box.height - 2;
    const meet = (a, b) => a !== b && shared(a, b, 'left', 'right') > 1 && shared(a, b, 'top', 'bottom') > 3;
    return texts.filter(([, box]) => isCut(box) || texts.some(([, other]) => meet(box, other)))
        .map(([text]) => `${svg.parentNode.dataset.chart}: ${text}`);
})"""


@pytest.fixture(scope="module")
def browser():
    chromium = require(shutil.which("chromium") or shutil.which("chromium-browser"), "Chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def report(browser):
    """Opens a report offline, and fails the test if it raises an error, opens a dialog or asks for anything."""
    context, faults = browser.new_context(offline=True), []

    def open_report(build, view="", width=1280):
        page, address = context.new_page(), (build.folder / "report.html").as_uri()
        page.on("pageerror", faults.append)
        page.on("dialog", lambda dialog: (faults.append(dialog), dialog.dismiss()))
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("request", lambda request: request.url.startswith((address, "data:")) or faults.append(request.url))
        page.set_viewport_size({"width": width, "height": 800})
        page.goto(f"{address}#{view}")
        return settled(page)

    yield open_report
    context.close()
    assert not faults


def settled(page):
    page.wait_for_function("document.body.ariaBusy === 'false' && !document.querySelector('.chart:empty')")
    return page


def choose(page, control, value=None, **how):
    page.select_option(f"#{control}", value, **how)
    settled(page)


def unfold(page, *keys):
    for key in keys:
        page.click(f"#fold-{key}")
        page.wait_for_selector(f"#fold-{key} + div")
    return settled(page).inner_text(f"#fold-{keys[-1]} + div")


def unfold_all(page):
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    return settled(page)


def options(page, control):
    return page.locator(f"#{control} option").evaluate_all("options => options.map(option => option.value)")


def words(text):
    return " ".join(text.split())


def saved(page, chart, button="SVG"):
    with page.expect_download() as download:
        chart.get_by_role("button", name=button).click()
    return download.value.path()


def saved_words(page, chart, button="SVG"):
    return words(" ".join(ElementTree.parse(saved(page, chart, button)).getroot().itertext()))


@needs_shared
def test_the_first_screen_has_the_finding_and_its_chart(report, rounds):
    page = report(rounds)
    finding = words(page.inner_text("#finding"))
    assert "fell from 4.72 to 3.55 births per woman between 2005 and 2015" in finding and len(finding.split()) <= 60
    assert finding == finding_text(views_of(rounds)).replace("2015. ", "2015 ", 1)
    chart = page.locator("#opening [data-chart=change]").bounding_box()
    assert chart["y"] + chart["height"] < 800
    assert "Visaria 1999: −0.72" in page.inner_text("#opening") and "+0.15 †" in page.inner_text("#opening")
    drawn = sum(len(text.split()) for text in page.locator(".chart:visible").all_inner_texts())
    assert len(page.inner_text("main").split()) - drawn < 1200
    whole = unfold_all(page).inner_text("main").replace(page.inner_text("#methods-text"), "")
    assert whole.count("BMJ Global Health") == 1


@needs_shared
def test_one_survey_opens_with_its_shares_and_what_was_assumed(report, model):
    page = report(model)
    assert "4.72 births per woman" in page.inner_text("#finding") and page.input_value("#method") == "bongaarts_2015"
    choose(page, "method", "sexual_exposure")
    assert re.search(r"\(55% of the reduction\).*contraception \(25%\)", page.inner_text("#finding"))
    assert "Sexual exposure (Cm) 0.876 [0.863, 0.890]" in words(unfold(page, "indices"))
    assert "bortion rate of 30 per 1,000 women" in page.inner_text("#assumptions")
    assert not page.is_visible("#simulated")
    choose(page, "method", "bongaarts_classic")
    assert "[3.8, 13.0] [6.9, 7.6]" in words(page.inner_text("#section-indices"))
    choose(page, "method", "visaria_1999")
    assert "Abortion (Ca) 1.000 assumed not measured" in words(page.inner_text("#section-indices"))
    assert "not measured" in page.inner_text("[data-chart=shares]") and "Ca = 1" in page.inner_text("#assumptions")


def test_with_no_file_it_opens_on_india_and_marks_the_simulation(report, default):
    page = report(default)
    assert "Fertility in India was 2.18 births per woman in 2015-16" in page.inner_text("#finding")
    assert "would stay under" not in page.inner_text("#question-if")
    choose(page, "survey", "SIM2020")
    assert page.is_visible("#simulated")
    assert page.locator("article .tag").count() == page.locator("#contents a").count()
    assert unfold_all(page).locator(".chart:has-text('SIMULATED')").count() == page.locator(".chart").count() > 0


def test_the_view_is_in_the_address(report, rounds):
    page = report(rounds)

    def view():
        return [settled(page).input_value("#survey"), page.input_value("#method"), page.inner_text("#area :checked")]

    choose(page, "method", "visaria_1999")
    choose(page, "area", label="Region 2")
    choose(page, "survey", "KE2010")
    assert view() == ["KE2010", "visaria_1999", "Region 2"]
    page.reload()
    assert view() == ["KE2010", "visaria_1999", "Region 2"] and "Region 2, 2010" in page.inner_text("#context")
    page.go_back()
    page.wait_for_selector("#context:has-text('Region 2, 2015')")
    assert view() == ["KE2015", "visaria_1999", "Region 2"]
    assert "Atlantis" in report(rounds, "survey=KE2010&area=Atlantis").inner_text("#missing")


def test_another_area_keeps_the_folds_and_the_readers_place(report, rounds):
    page = report(rounds)
    unfold(page, "inputs", "subgroups", "shares-by-subgroup-figures")
    page.evaluate("document.getElementById('section-subgroups').scrollIntoView()")
    page.mouse.wheel(0, 40)
    page.wait_for_function("document.getElementById('section-subgroups').getBoundingClientRect().top < 80")
    before = page.locator("#section-subgroups").bounding_box()["y"]
    choose(page, "area", label="Region 1")
    assert page.locator("#section-subgroups").bounding_box()["y"] == pytest.approx(before, abs=2)
    assert page.is_visible("#section-subgroups table") and "Region 1" in page.inner_text("#section-inputs")


def test_every_section_draws_and_follows_the_area(report, india):
    page = unfold_all(report(india))
    charted = page.locator("section:has(.chart svg)").evaluate_all("all => all.map(section => section.id.slice(8))")
    sections = "regions subgroups ages cascade cascades fit change change-methods methods scenarios gaps surveys ends"
    assert set(charted) >= {*sections.split(), "ages-over-rounds", "projections", "narrowing", "map", "left-out"}
    assert re.search(r"Within each age group, the R² .* at 20-24", page.inner_text("#section-fit"))
    assert "official" in page.inner_text("#official.warning")
    choose(page, "area", label="Bihar")
    row = india.one("indices", survey_id="IA2019", area="Bihar", dimension="total", method="singh_2022")
    assert re.search(rf"Fertility in Bihar .*{row['tfr_observed']:.2f}", unfold_all(page).inner_text("#finding"))
    assert "Patna" in page.inner_text("#section-regions") and "2015-16 to" in page.inner_text("#section-change")
    gap = india.one("gap_to_total", population_id=row["population_id"], method="singh_2022", factor="marriage")
    shown = f"({gap['births']:.2f}) [{gap['lower']:.2f}, {gap['upper']:.2f}]".replace("-", "−")
    assert shown in page.text_content("#section-gaps")


@needs_shared
def test_the_new_tables_are_shown_as_the_marts_have_them(report, rounds):
    page, where = report(rounds), {"survey_id": "KE2015", "method": "bongaarts_2015"}
    needed = rounds.one("target_prevalence", **where, **NATION)["prevalence_needed"]
    assert f"{100 * needed:.0f}% of married women" in page.inner_text("#section-target")
    whole = {"area_level": "national", "category": "low", "factor": "tfr", "earlier_survey_id": "KE2005"}
    gap = rounds.one("gap_change", **where, **whole)
    assert f"{gap['earlier_births']:+.2f} in 2005 to {gap['later_births']:+.2f}" in page.inner_text("#section-ends")
    low = rounds.one("fecundity_sensitivity", **where, **NATION, total_fecundity=12)
    assert f"12 {low['tfr_predicted']:.2f}" in words(unfold(page, "fecundity")).replace(" (fits best)", "")
    sample = words(unfold(page, "sample"))
    assert "15-19 2,041" in sample and "36 months" in sample and "without strata" in sample
    term = rounds.one("comparisons", **where, **NATION, kind="previous_round", factor="abortion")
    ends = words(unfold(page, "change")).rpartition("At both ends")[2].replace("−", "-")
    assert all(f"{term[f'births_at_{end}_rate']:.2f}" in ends for end in ("lowest", "highest"))
    assert "−0.72 0.15 2 of 8 1 of 8" in words(unfold(page, "change-methods"))


def test_what_was_assumed_names_each_round(report, rounds):
    notes = report(rounds).locator("#assumptions li").all_inner_texts()
    [assumed], [rate, *_] = ([note for note in notes if part in note] for part in ("no abortion figure", "42.73"))
    assert assumed.startswith("2005: ") and rate.startswith("2010, 2015: ") and "earlier round" not in " ".join(notes)


@needs_shared
def test_each_change_is_by_the_chosen_method(report, rounds):
    page = report(rounds, "method=visaria_1999")
    term = rounds.one("comparisons", **NATION, method="visaria_1999", kind="first_round", factor="contraception")
    assert f"{term['births']:.2f}".replace("-", "−") in page.inner_text("#opening [data-chart=change]")
    assert "−0.93" not in unfold(page, "change")
    choose(page, "survey", "KE2005")
    assert not page.locator("[data-chart=change]").count()
    page.click("#section-elsewhere >> text=Open 2015")
    assert "between 2005 and 2015" in settled(page).inner_text("#finding")


def test_small_samples_are_masked_or_bracketed(report, india):
    page, where = report(india), {"survey_id": "IA2019", "dimension": "total", "method": "singh_2022"}
    unfold(page, "indices")
    small, masked = (india.rows("indices", **where, reliability=mark)[0] for mark in ("caution", "suppress"))
    choose(page, "area", small["population_id"])
    assert f"(Cm) ({small['cm']:.3f})" in words(page.inner_text("#section-indices"))
    choose(page, "area", masked["population_id"])
    assert "(Cm) *" in words(page.inner_text("#section-indices")) and "not to be published" in page.inner_text("h1")
    assert f"{masked['tfr_observed']:.2f}" not in page.inner_text("#opening")
    assert "Not to be published" in unfold_all(page).inner_text(".legend")


def test_a_region_that_is_masked_as_a_whole_shows_none_of_its_figures(report, oddities):
    where = {"survey_id": "dirty", "area": "Region 2", "dimension": "total", "method": "bongaarts_classic"}
    row = oddities.one("indices", **where)
    page = unfold_all(report(oddities, "survey=dirty&area=Region+2&method=bongaarts_classic"))
    assert row["reliability"] == "suppress" and "not to be published" in page.inner_text("h1")
    assert not page.locator("#opening .chart, #section-what-if").count()
    assert f"{row['tfr_observed']:.2f}" not in page.inner_text("#question-holds")
    assert_unbroken(page)


def test_labels_stay_text(report, oddities):
    page = report(oddities)
    choose(page, "survey", "<i>=hostile")
    assert set(HOSTILE) <= set(page.locator("#area option").all_text_contents())
    assert "<b>bold</b>" in page.locator("#section-regions .chart").text_content()
    assert HOSTILE[2] in unfold_all(page).text_content("#section-scenarios")
    for label in HOSTILE:
        choose(page, "area", label=label)
        page.evaluate("dispatchEvent(new PopStateEvent('popstate'))")
        assert label in settled(page).text_content("#context") and not page.locator("#missing").count()
        assert page.locator("main b, main i, main img, main script").count() == 0


def assert_unbroken(page):
    assert not re.search(r"NaN|\bnull|(?<!is )undefined|Infinity|\bfalse\b", page.text_content("main")), page.url
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url
    assert not page.evaluate(MISPLACED), page.url


@pytest.mark.parametrize("build", ["default", "summaries", "oddities", "forms"])
def test_every_survey_shows_on_a_phone_without_a_broken_figure(report, request, build):
    page = report(request.getfixturevalue(build), width=375)
    # The others differ only in how their files were written.
    for survey in [name for name in options(page, "survey") if not re.search(r"^(ZZIR|ET|NP|AF)|v021|_16", name)]:
        page.evaluate("survey => (location.hash = new URLSearchParams({ survey }))", survey)
        page.wait_for_function("survey => document.getElementById('survey').value === survey", arg=survey)
        assert_unbroken(settled(page))
        choose(page, "area", options(page, "area")[-1])
        choose(page, "method", options(page, "method")[-1])
        assert_unbroken(page)


@pytest.mark.parametrize("width", [375, 1280])
def test_no_label_is_cut_or_overprinted_in_any_fold(report, india, width):
    page = report(india, width=width)
    while (closed := page.locator("details:not([open]) > summary")).count():
        closed.evaluate_all("all => all.forEach((summary) => summary.click())")
        page.wait_for_function("[...document.querySelectorAll('details[open]')].every((each) => each.children[1])")
    assert_unbroken(settled(page))


def test_no_panel_over_the_rounds_has_one_point(report, default, rounds):
    assert report(default).locator("#section-surveys [data-chart=tfr_rounds]").count() == 1
    drawn = report(rounds, "method=visaria_1999").inner_text("[data-chart=rounds]")
    assert "(Cc)" in drawn and "(Ca)" not in drawn


def test_printing_opens_the_tables_and_fits_the_page(report, model):
    page = report(model, width=375)
    page.emulate_media(media="print")
    unfold_all(page)
    assert not page.is_visible("#controls") and page.is_visible("#section-regions table")
    assert max(page.locator(".chart svg, table").evaluate_all("all => all.map(box => box.clientWidth)")) <= 680
    page.evaluate("dispatchEvent(new Event('afterprint'))")
    assert not page.locator("details[open]").count()


@pytest.mark.parametrize(
    ("build", "view"),
    [
        ("rounds", ""),
        ("default", "area=Bihar"),
        ("india", ""),
        ("india", "area=Bihar"),
        ("countries", ""),
    ],
)
def test_a_brief_is_two_pages(report, request, build, view):
    page = report(request.getfixturevalue(build), view)
    page.evaluate("window.print = () => (document.title = 'printed')")
    page.click("#print-brief")
    page.wait_for_function("document.title === 'printed'")
    assert len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))) == 2
    assert page.locator(".sheet").evaluate_all("all => all.every((sheet) => sheet.scrollHeight <= sheet.clientHeight)")
    assert "Sources:" in page.inner_text("main") and "view=brief" in page.url
    if build == "rounds":
        headings = ["What holds fertility down", "What changed from 2005 to 2015", "Who differs", "Among the regions"]
        assert page.locator(".sheet > h2").all_inner_texts() == [*headings, "What if"]
        assert "unmet need" in page.inner_text(".key-figures")


def test_a_masked_areas_brief_gives_no_figure(report, india):
    page = report(india, "area=Bihar&district=Patna&view=brief")
    assert "not to be published" in page.inner_text("h1") and not page.locator(".key-figures, .chart").count()


def move(page, lever, steps):
    page.focus(f"#lever-{lever}")
    for _ in range(abs(steps)):
        page.keyboard.press("ArrowRight" if steps > 0 else "ArrowLeft")


def test_the_sliders_move_the_tfr_as_the_model_does(report, comparisons):
    page = report(comparisons, "method=singh_2022&area=Region+2")
    where = {"survey_id": "KE2020", "area": "Region 2", "method": "singh_2022"}

    def assert_shows(tfr):
        assert float(page.inner_text("#what-if-result strong").strip("()")) == pytest.approx(tfr, abs=0.005)

    assert_shows(comparisons.one("indices", **where, dimension="total")["tfr_observed"])
    move(page, "prevalence", 2)
    assert_shows(comparisons.one("what_if", **where, lever="prevalence", step=0.1)["tfr_scenario"])
    for lever, steps in {"married": -4, "infecundable_months": 3, "abortion_rate": 2}.items():
        move(page, lever, steps)
    assert_shows(comparisons.one("scenarios", **where, scenario="together")["tfr_scenario"])
    assert "are an approximation" in page.inner_text("#section-what-if")
    page.click("#section-what-if button")
    page.check("#meet-need")
    assert_shows(comparisons.one("what_if", **where, lever="unmet_need")["tfr_scenario"])


def test_a_tile_shows_a_states_share_and_opens_it_by_mouse_or_keyboard(report, default):
    page = report(default)
    assert page.locator(".area").count() == 29
    choose(page, "map-measure", "share_contraception")
    share = default.one("contributions", survey_id="singh_2022_nfhs4", area="Bihar", determinant="contraception")
    page.click(f".area[aria-label^='Bihar: '][aria-label$=' {share['share_pct']:.0f}%']")
    assert "in Bihar" in settled(page).inner_text("#finding") and "map=share_contraception" in page.url
    page.focus("#map-measure")
    for key in ("Tab", "ArrowRight", "Enter"):
        page.keyboard.press(key)
    assert "in Chhattisgarh" in settled(page).inner_text("#finding")
    page.keyboard.press("Tab")
    assert page.evaluate("document.activeElement.textContent") == "PNG"


def test_the_default_build_shows_india_from_1992_to_2021_by_each_studys_method(report, default):
    text = unfold(report(default), "round-shares", "shares-by-round-figures")
    for row in ("1992-93: Visaria 1999", "2015-16: Singh et al. 2022", "2019-21: Tiwari et al. 2025"):
        assert row in text


def test_the_page_says_what_its_series_and_its_regions_are(report, default):
    text = report(default).inner_text("main")
    assert "The TFRs are from different studies" in text and "29 regions of India that have a figure" in text


def test_a_map_names_the_area_that_it_leaves_off(report, summaries, tmp_path):
    views = views_of(summaries, "late")
    drawn = views.tables["population_inputs"].filter(pl.col("area").is_in(["Given", "Bare"]))
    views.tables["boundaries"] = drawn.select(
        *("survey_id", "area_level", "population_id", "area", "parent_area"),
        shape_name="area",
        shape_number=pl.int_range(pl.len()),
        geometry=pl.Series([json.dumps({"coordinates": [[square(x, 20)]]}) for x in (80, 81)]),
    )
    write_report(views, tmp_path / "report.html")
    said = "Left off the map, for lack of a shape: Far."
    assert said in figure(views, "map").caption and said in report(Build(tmp_path)).inner_text("main")


def test_many_countries_are_in_one_view_with_their_fit(report, countries):
    text = unfold(report(countries), "countries")
    fit = countries.one("model_fit", across="surveys", method="bongaarts_classic")
    assert "82 countries" in text and "Namibia" in text and f"is {fit['tfr_r_squared']:.2f}" in text


def test_every_chart_is_saved_with_its_title_source_and_assumptions(report, india):
    page = unfold_all(report(india))
    kinds = set(page.locator(".chart").evaluate_all("all => all.map((box) => box.dataset.chart)"))
    assert page.locator("figure").count() == page.locator(".chart").count() and len(kinds) > 10
    for kind in kinds:
        chart = page.locator(f"figure:has([data-chart={kind}])").first
        text = saved_words(page, chart)
        assert text.startswith(chart.locator(".chart").get_attribute("aria-label"))
        assert "(IA2019)" in text.partition("Source: ")[2] and "Singh et al. 2022" in text.partition("Method: ")[2]
        assert "bortion rate of" in text.partition("Assumptions: ")[2]
    change = page.locator("#opening figure").first
    assert re.search(r"Source: [^;]*\(IA1992\)[^;]*; [^;]*\(IA2019\)", saved_words(page, change))
    assert "Source" not in saved_words(page, change, "Chart alone")
    picture = saved(page, change, "PNG").read_bytes()
    assert picture[1:4] == b"PNG" and int.from_bytes(picture[16:20]) == 2700


@needs_shared
@pytest.mark.parametrize("build", ["rounds", "default"])
def test_the_page_and_python_draw_the_same_figures(report, request, build):
    build = request.getfixturevalue(build)
    page, views = unfold_all(report(build)), views_of(build)
    assert page.evaluate("vegaLite.version").startswith(f"{VEGA_LITE}.")
    for name in figure_names(views):
        made = figure(views, name, width=8.5 if name == "shares" else 17)
        texts = ElementTree.fromstring(made.svg()).iterfind(".//{*}text")
        shown = page.get_by_label(made.title, exact=True).first.locator("svg").evaluate(TEXTS)
        assert sorted(filter(None, shown)) == sorted(filter(None, ("".join(text.itertext()) for text in texts))), name


@pytest.mark.parametrize("build", ["default", "india"])
def test_readers_see_labels_of_methods(report, request, build):
    build = request.getfixturevalue(build)
    text = unfold_all(report(build)).inner_text("body")
    assert not [method for method in build.table("build_methods")["method"] if method in text]


def test_the_contents_lead_to_the_questions_that_have_an_answer(report, model, rounds):
    questions = ["What holds fertility down", "What changed", "Who differs", "What if", "Can I trust it"]
    assert report(model).locator("#contents a").all_inner_texts() == [questions[0], *questions[2:]]
    page = report(rounds, "area=Region+1")
    assert (
        page.locator("#contents a").all_inner_texts() == page.locator("article h2").all_inner_texts()[:5] == questions
    )
    page.click("#contents >> text=What if")
    assert 0 < page.locator("#question-if").bounding_box()["y"] < 200 and "Region+1" in page.url


def test_three_rounds_chart_their_shares_like_with_like(report, rounds):
    page = report(rounds)
    assert "against richest third (Kenya, 2015)" in unfold(page, "differentials-figures")
    assert "Urban in 2015 against rural in 2005" in page.inner_text("#section-asked")
    row = rounds.one("indices", **NATION, survey_id="KE2015", method="bongaarts_2015")
    alike = 100 * log(row["cc"]) / log(row["cm"] * row["cc"] * row["ci"])
    unfold(page, "round-shares")
    drawn = page.locator("#section-round-shares .chart title").all_text_contents()
    assert f"2015. Contraception: {alike:.1f}% " in drawn and sum("Abortion: not measured" in tip for tip in drawn) == 3


def test_the_paragraph_for_the_paper(report, model):
    text = unfold(report(model), "paper")
    for part in ("Bongaarts 2015", "(TF) of 15.36", f"proxdet {__version__}", "abortion rate of 30", "Bongaarts 1978"):
        assert part in text


def test_a_note_on_several_indices_is_said_once(report, default):
    codes = default.table("flags").filter(pl.col("code").str.ends_with("_recovered"))
    assert codes.group_by("population_id", "method").len()["len"].max() == 4
    said = unfold(report(default), "subgroups", "shares-by-subgroup-figures")
    assert said.count("recovered") == 1 and "Cm, Cc, Ca and Ci recovered" in said
