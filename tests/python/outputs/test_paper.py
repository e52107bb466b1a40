"""The manuscript, read back from its Word file and set against SQL on the warehouse."""

import lzma
import re
import shutil

import docx
import duckdb
import pytest

import proxdet as package
from helpers.oddities import HOSTILE
from helpers.running import ROOT, proxdet, publish
from helpers.stand_ins import needs_shared
from proxdet.outputs.paper.references import cite, references
from proxdet.reading.formats.discovery import find_files
from proxdet.settings.schema import SurveyFile

NATION = "area_level = 'national' and dimension = 'total'"
METHOD = "method = 'bongaarts_2015'"
DETERMINANTS = ("marriage", "contraception", "abortion", "infecundability")
FACTORS = (*DETERMINANTS, "implied_fecundity")


def plain(cell):
    """Without the letters of its notes."""
    return "".join(run.text for run in cell.paragraphs[0].runs if not run.font.superscript)


class Manuscript:
    def __init__(self, path):
        self.path, self.document = path, docx.Document(path)
        self.text = "\n".join(paragraph.text for paragraph in self.document.paragraphs)
        self.captions = self.styled("Caption")
        self.figures = sorted(file.name for file in path.parent.glob("figures/*"))

    def styled(self, name):
        return [paragraph.text for paragraph in self.document.paragraphs if paragraph.style.name == name]

    def panels(self, title):
        """Of the table whose caption has these words: by side heading and by label, each row's other cells."""
        (table,) = [
            table for table, caption in zip(self.document.tables, self.captions, strict=False) if title in caption
        ]
        panels, heading = {}, ""
        for label, *cells in (row.cells for row in table.rows if not row._tr.xpath(".//w:tblHeader")):
            if label.grid_span > 1:
                heading = plain(label)
            else:
                panels.setdefault(heading, {})[plain(label)] = cells
        return panels


def written(build, to, **choices):
    return Manuscript(package.open(build.folder).paper(to, **choices))


def assert_shows(cell, decimals, *values):
    """An estimate and its bounds, each to the digits that are printed."""
    printed = re.findall(r"−?[\d,]*\d(?:\.\d+)?", plain(cell))
    expected = [value for value in values if value is not None]
    assert {len(text.partition(".")[2]) for text in printed} == {decimals}, plain(cell)
    numbers = [float(text.replace("−", "-").replace(",", "")) for text in printed]
    assert numbers == pytest.approx(expected, abs=0.50001 * 10**-decimals), plain(cell)


def assert_shows_term(cell, row):
    if not row["is_measured"]:
        assert "not measured" in plain(cell) and "[" not in plain(cell)
        return
    assert_shows(cell, 2, row["births"], row["low"], row["high"])
    assert bool(cell.paragraphs[0].runs[0].bold) == (row["low"] > 0 or row["high"] < 0)


@pytest.fixture(scope="module")
def manuscript(rounds, tmp_path_factory):
    to = tmp_path_factory.mktemp("manuscript")
    assert "Kenya, 2005 to 2015" in proxdet("paper", "--out", rounds.folder, "--to", to).stdout
    return Manuscript(to / "manuscript.docx")


def test_three_rounds_have_every_part(manuscript):
    assert manuscript.styled("Heading 1") == ["Data and methods", "Results", "Limitations", "References"]
    numbers = [*(f"Table {number}" for number in range(1, 7)), *(f"Figure {number}" for number in range(1, 5))]
    assert [caption.partition(".")[0] for caption in manuscript.captions] == numbers
    assert all(any(number in text for text in manuscript.styled("Body Text")) for number in numbers)
    assert len(manuscript.document.tables) == 6 and len(manuscript.document.inline_shapes) == 4
    assert [name.rpartition(".")[2] for name in manuscript.figures] == ["pdf", "png", "svg"] * 4
    assert len(manuscript.document.element.xpath(".//m:oMath")) == 5
    assert [page.page_width > page.page_height for page in manuscript.document.sections] == [False, True, False]


def test_the_sample_equals_the_mart(manuscript, rounds):
    panels = manuscript.panels("Characteristics of the women")
    for row in rounds.rows("sample_characteristics"):
        label = row["category_label"][0].upper() + row["category_label"][1:]
        place = 2 * ("KE2005", "KE2010", "KE2015").index(row["survey_id"])
        cells = panels[row["characteristic_label"].capitalize()][label]
        assert_shows(cells[place], 1, row["women_pct"])
        assert_shows(cells[place + 1], 0, row["women_unweighted"])


def estimates(build, where):
    query = f"select measure, estimate, lower_overall, upper_overall from uncertainty where {METHOD} and {where}"
    return {measure: figures for measure, *figures in build.sql(query).rows()}


def test_the_model_in_each_round_equals_the_marts(manuscript, rounds):
    inputs, indices, shares, fertility = (list(rows.values()) for rows in manuscript.panels("Inputs, indices").values())
    for place, survey in enumerate(("KE2005", "KE2010", "KE2015")):
        where = f"survey_id = '{survey}' and {NATION}"
        marts = estimates(rounds, where)
        for cells, measure in zip(inputs, ("married", "contraceptive_prevalence", "unmet_need"), strict=False):
            query = f"select 100 * estimate, 100 * lower, 100 * upper from indicators where measure = '{measure}'"
            assert_shows(cells[place], 1, *rounds.sql(f"{query} and {where}").row(0))
        for index, share, name, determinant in zip(
            indices, shares, ("cm", "cc", "ca", "ci"), DETERMINANTS, strict=True
        ):
            if (survey, name) == ("KE2005", "ca"):
                assert (plain(index[place]), plain(share[place])) == ("1.000\nassumed", "not measured")
            else:
                assert_shows(index[place], 3, *marts[name])
                assert_shows(share[place], 1, *marts[f"share_{determinant}"])
        assert_shows(inputs[-1][place], 1, *marts["infecundable_months"])
        assert_shows(fertility[-2][place], 2, *marts["tfr_predicted"])
        assert_shows(fertility[-1][place], 2, *marts["tfr_observed"])


@needs_shared
def test_regions_and_subgroups_equal_the_marts(manuscript, rounds):
    rows = [cells for panel in manuscript.panels("by region and subgroup").values() for cells in panel.values()]
    populations = rounds.sql("""
        select population_id, reliability from population_inputs
        where survey_id = 'KE2015' and (area_level = 'national' or dimension = 'total')
        order by dimension != 'total', sort_order
    """).rows()
    measures = {"infecundable_months": 1} | dict.fromkeys(("cm", "cc", "ca", "ci"), 3)
    measures |= {f"share_{name}": 1 for name in DETERMINANTS} | {"tfr_predicted": 2, "tfr_observed": 2}
    assert {reliability for _, reliability in populations} == {"ok", "caution"}
    for cells, (population, reliability) in zip(rows, populations, strict=True):
        marts = estimates(rounds, f"population_id = '{population}'")
        for cell, (measure, decimals) in zip(cells[2:], measures.items(), strict=True):
            assert_shows(cell, decimals, *marts[measure])
            assert plain(cell).startswith("(") == (reliability == "caution")


def terms(build, where):
    query = f"select *, lower_overall as low, upper_overall as high from comparisons where {where}"
    rows = {row["factor"]: row for row in build.sql(query).to_dicts()}
    return [rows[factor] for factor in FACTORS]


def assert_shows_pair(cells, rows, sides):
    for cell, side in zip(cells, sides, strict=False):
        assert_shows(cell, 2, rows[0][side])
    for cell, row in zip(cells[2:], rows, strict=False):
        assert_shows_term(cell, row)
    assert_shows(cells[-1], 2, *(rows[0][f"tfr_difference{end}"] for end in ("", "_lower", "_upper")))


def test_the_change_equals_the_mart(manuscript, rounds):
    nation, regions = manuscript.panels("of the change").values()
    assert list(nation) == ["2005 to 2010", "2010 to 2015", "2005 to 2015"] and len(regions) == 4
    rows = [("Kenya", period, cells) for period, cells in nation.items()]
    for area, period, cells in (*rows, *((area, "2005 to 2015", cells) for area, cells in regions.items())):
        pair = f"base_survey_id = 'KE{period[:4]}' and survey_id = 'KE{period[-4:]}' and kind like '%round'"
        marts = terms(rounds, f"{METHOD} and {pair} and area = '{area}' and dimension = 'total'")
        assert_shows_pair(cells, marts, ("base_tfr", "tfr_observed"))


def test_the_differentials_equal_the_marts(manuscript, rounds):
    panels = list(manuscript.panels("of differentials").values())
    assert len(panels) == 5
    for panel, dimension in zip(panels, ("residence", "education", "wealth"), strict=False):
        where = f"{METHOD} and kind = 'ends' and area_level = 'national' and dimension = '{dimension}'"
        for year in ("2005", "2010", "2015"):
            assert_shows_pair(
                panel[year], terms(rounds, f"{where} and survey_id = 'KE{year}'"), ("tfr_observed", "base_tfr")
            )
        for year in ("2005", "2010"):
            query = f"select *, lower as low, upper as high from gap_change where {where} and survey_id = 'KE2015'"
            rows = {row["factor"]: row for row in rounds.sql(f"{query} and earlier_survey_id = 'KE{year}'").to_dicts()}
            for cell, factor in zip(panel[f"Change since {year}\nnot significant"][2:], (*FACTORS, "tfr"), strict=True):
                assert_shows_term(cell, rows[factor])


def test_every_method_equals_the_mart(manuscript, rounds):
    panel, measured = manuscript.panels("by every method")["Change from 2005 to 2015"], {}
    assert len(panel) == 9
    for method in rounds.rows("build_methods"):
        rows = terms(rounds, f"method = '{method['method']}' and kind = 'first_round' and {NATION}")
        for place, row in enumerate(rows):
            if row["is_measured"]:
                assert_shows(panel[method["label"]][place], 2, row["births"])
                measured.setdefault(place, []).append(row["births"])
            else:
                assert plain(panel[method["label"]][place]).endswith("n.m.")
    for place, births in measured.items():
        assert_shows(panel["Range"][place], 2, min(births), max(births))


@needs_shared
def test_the_text_has_the_marts_figures_and_their_caveats(manuscript, rounds):
    marriage, contraception, *_, residual = terms(rounds, f"{METHOD} and kind = 'first_round' and {NATION}")
    (change,) = [text.replace("−", "-") for text in manuscript.styled("Body Text") if text.startswith("Table 4")]
    assert f"from {marriage['base_tfr']:.2f} to {marriage['tfr_observed']:.2f}" in change
    assert (
        "Contraception contributed {births:.2f} births (95% CI {low:.2f} to {high:.2f})".format(**contraception)
        in change
    )
    assert f"The residual, including abortion, was {residual['births']:.2f}" in change
    assert "abortion was not measured" in change and "methods disagree" in change
    for words in ("8,348 women", "36 months", "without strata", "For 2005 we had no figure for abortion", "42.73"):
        assert words in manuscript.text
    # A survey's subgroups are not ranked, so none can be said to lead or tie.
    assert "subgroups with all four" not in manuscript.text


def test_each_source_stands_once_and_is_cited(manuscript):
    entries = manuscript.styled("Bibliography")
    works = [re.match(r"(\w+).*?\((\d{4})\)", entry).groups() for entry in entries]
    assert len(set(works)) == len(works) and {("Bongaarts", "1978"), ("Bearak", "2022")} <= set(works)
    body = " ".join(manuscript.styled("Body Text"))
    assert all(re.search(rf"{author}[\w .]* {year}", body) for author, year in works)
    assert manuscript.text.count("e007151") == 1


def test_a_reference_has_only_the_details_that_are_held():
    assert references("Bongaarts and Potter 1983 and Singh et al. 2022", ["My own, 3 May"]) == [
        "Bongaarts and Potter (1983).",
        "My own, 3 May",
        "Singh, Shekhar, Bankole, Acharya, Audam and Akinade (2022). PLoS ONE 17(2): e0263532.",
    ]
    assert cite("Smith 2001, A title; p. 3") == "Smith 2001, A title; p. 3"


def test_an_earlier_round_by_another_method_shows_no_later_one(rounds, tmp_path):
    paper = written(rounds, tmp_path, survey="KE2010", method="bongaarts_classic")
    assert all(caption.endswith("2010") for caption in paper.captions)
    assert "Kenya, 2005 to 2010" in paper.text and "We used the method “Bongaarts (classic)”" in paper.text
    cm = rounds.sql(f"select cm from indices where method = 'bongaarts_classic' and {NATION} order by survey_id")["cm"]
    shown = next(iter(paper.panels("Inputs, indices")["Indices"].values()))
    assert [plain(cell)[:5] for cell in shown] == [f"{value:.3f}" for value in cm[:2]]


def test_one_survey_has_no_change_and_the_numbers_close_up(model, tmp_path):
    paper = written(model, tmp_path)
    assert "Table 4. Decomposition of differentials" in paper.text and "Table 6" not in paper.text
    assert "Change over time" not in paper.text and "two rounds" not in paper.text


def test_summary_tables_claim_no_test(summaries, tmp_path):
    paper = written(summaries, tmp_path, survey="Exampleland")
    assert paper.captions[0].startswith("Table 1. Inputs") and "no sampling errors" in paper.text
    assert not re.search(r"% CI|jackknife|statistically significant|suppress", paper.text)


def test_of_regions_alone_none_stands_for_the_whole(india, tmp_path):
    with duckdb.connect(shutil.copy(india.warehouse, tmp_path)) as connection:
        tables = "select table_name from duckdb_columns() where column_name = 'area_level'"
        for (table,) in connection.sql(tables).fetchall():
            connection.execute(f"delete from {table} where area_level <> 'region'")
        connection.execute(
            "insert into data_quality by name select 'IA2019' survey_id, 'warning' severity, "
            "'area_without_shape' check_name, 'Correct its property shapeName.' message"
        )
    paper = Manuscript(package.open(tmp_path).paper())
    assert "can be compared from 1992-93 to 2019-21" in paper.text and "shapeName" not in paper.text
    assert paper.figures and not any("change" in name for name in paper.figures)


def test_a_range_of_one_value_is_that_value(summaries, tmp_path):
    text = written(summaries, tmp_path, survey="Exampleland").text
    assert "the methods gave contributions of" in text and not re.search(r"(\S+\.\d\d) to \1 for", text)


def test_a_country_among_many(countries, tmp_path):
    done = proxdet("paper", "--out", countries.folder, "--survey", "zimbabwe", "--to", tmp_path / "draft.docx")
    assert "other surveys" in done.stdout and any((tmp_path / "draft-figures").iterdir())
    paper = Manuscript(tmp_path / "draft.docx")
    tfrs = countries.sql(
        "select any_value(tfr_observed) from indices where area = 'Zimbabwe' group by survey_id order by survey_id"
    )
    shown = paper.panels("Inputs, indices")["Fertility (births per woman)"]["Observed TFR"]
    assert list(map(plain, shown)) == [f"{tfr:.2f}" for (tfr,) in tfrs.rows()] and "Afghanistan" not in paper.text


def test_a_study_is_not_mixed_with_the_others(default, tmp_path):
    paper = written(default, tmp_path)
    assert all(caption.endswith("India, 2015-16") for caption in paper.captions)
    assert "published figures (Singh et al. 2022)" in paper.text and "simulated" not in paper.text.lower()


def test_simulated_data_says_so_on_every_page_and_caption(default, tmp_path):
    paper = written(default, tmp_path, survey="SIM2020")
    assert all("simulated data" in caption for caption in paper.captions)
    assert all("SIMULATED" in page.header.paragraphs[0].text for page in paper.document.sections)


def test_labels_stay_text(oddities, tmp_path):
    assert set(written(oddities, tmp_path, survey="<i>=hostile").panels("by region")["Region"]) == set(HOSTILE)


def test_no_estimate_from_too_few_women_is_shown(oddities, tmp_path):
    assert set(oddities.table("indices", survey_id="dirty")["reliability"]) == {"suppress"}
    paper = written(oddities, tmp_path, survey="dirty")
    assert {plain(cell) for cells in paper.panels("Inputs, indices")["Indices"].values() for cell in cells} == {"*"}
    assert {plain(cell) for cells in paper.panels("by region")["Region"].values() for cell in cells[1:]} == {"*"}
    assert not paper.figures and not re.search(r"\d\.\d\d", paper.text.partition("Results")[2])
    assert "no sampling errors" not in paper.text


def test_indias_rates_have_their_sources(india, tmp_path):
    paper = written(india, tmp_path)
    assert "1,886 ever-married women" in paper.text and "Singh et al. (2018). Lancet Global Health" in paper.text
    assert "official ones" in paper.text and any("-map." in name for name in paper.figures)
    small = paper.panels("by every method")["Urban against rural in 2019-21"]
    assert all(plain(cells[0]).startswith("(") for cells in small.values()) and "Range" in small


def test_control_characters_in_a_label(model, tmp_path):
    label = "A\x01\x0b\x1b <w:p> & \ufffe B"
    with duckdb.connect(shutil.copy(model.warehouse, tmp_path)) as connection:
        columns = "select table_name, column_name from duckdb_columns() where column_name in ('area', 'base_area')"
        for table, column in connection.sql(columns).fetchall():
            connection.execute(f"update {table} set {column} = ? where {column} = 'Region 1'", [label])
    paper = Manuscript(package.open(tmp_path).paper())
    assert "A    <w:p> &   B" in paper.panels("by region")["Region"] and paper.figures


def test_nothing_is_replaced_and_a_rebuild_leaves_it_alone(summaries, tmp_path):
    shutil.copytree(summaries.folder, out := tmp_path / "out")
    (tmp_path / "input.csv").touch()
    result = package.open(out)
    (manuscript := result.paper()).write_bytes(b"my edits")
    shutil.copy(out / "csv" / "indices.csv", out / "paper")
    before = {path: path.read_bytes() for path in (out / "paper").rglob("*.*")}
    done = proxdet("paper", "--out", out, check=False)
    assert done.returncode == 1 and "manuscript.docx exists already" in done.stderr and "--to" in done.stderr
    publish(out, summaries.folder)
    assert [entry.path for entry in find_files(SurveyFile(path=str(tmp_path)))] == [str(tmp_path / "input.csv")]
    assert {path: path.read_bytes() for path in (out / "paper").rglob("*.*")} == before
    manuscript.unlink()
    with pytest.raises(package.ProxdetError, match="figures exists already"):
        result.paper()
    assert not manuscript.exists()


@pytest.mark.parametrize(
    ("choice", "message"),
    [
        ({"survey": "Kenia"}, "Did you mean 'Kenya'"),
        ({"method": "bongarts_2015"}, "Did you mean 'bongaarts_2015'"),
        ({"to": __file__}, "is a file"),
    ],
)
def test_a_wrong_choice_is_named(rounds, tmp_path, choice, message):
    with pytest.raises(package.ProxdetError, match=message):
        package.open(rounds.folder).paper(**{"to": tmp_path} | choice)
    assert not any(tmp_path.iterdir())


@pytest.mark.parametrize("version", ["1.0.0", "1.1.0", "1.2.0", "1.3.0"])
def test_an_earlier_release_gives_its_tables_and_is_told_to_rebuild(tmp_path, version):
    stored = lzma.decompress((ROOT / "tests" / "python" / "released" / f"{version}.duckdb.xz").read_bytes())
    (tmp_path / "proxdet.duckdb").write_bytes(stored)
    result = package.open(tmp_path)
    assert len(result.indices) > 0 and "my_targets" not in result and "Build it again" in result._repr_html_()
    with pytest.raises(package.ProxdetError, match=f"built by proxdet {version}.*Build it again"):
        result.paper()
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [stored]


def test_a_warehouse_from_plain_dbt(plain_dbt, tmp_path):
    result = package.open(plain_dbt.folder)
    assert "indices" in result and "stg_births" not in result
    paper = Manuscript(result.paper(tmp_path, method="mine"))
    assert "“Mine” (A test), with a TF of 20" in paper.text
