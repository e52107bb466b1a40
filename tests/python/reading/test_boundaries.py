"""From a user's file of borders to the shapes that a chart draws. All borders here are made up."""

import json
import sys
from math import cos, radians

import polars as pl
import pytest
import shapely

import proxdet
from helpers.borders import geojson, in_a_row, shapefile_members, square, winding_districts, zipped
from helpers.running import proxdet as command
from helpers.running import run
from proxdet.errors import ProxdetError
from proxdet.outputs.charts.shapes import for_page, map_shapes
from proxdet.reading.boundaries import boundaries_of
from proxdet.reading.layer import SCHEMAS
from proxdet.reading.survey import Description, Survey
from proxdet.settings.schema import Settings

TABLE = """survey,country,year,area,tfr,cm,cc,ca,ci
a,Kenya,2010,Kenya,4,0.7,0.7,0.9,0.6
a,Kenya,2010,North,4,0.7,0.7,0.9,0.6
a,Kenya,2010,South,4,0.7,0.7,0.9,0.6
a,Kenya,2010,O'Coast,4,0.7,0.7,0.9,0.6
"""


class Drawn:
    def __init__(self, folder, files, areas, country=None, year=2020):
        for name, content in files.items():
            (folder / name).write_bytes(geojson(content) if isinstance(content, list) else content)
        places = [(name, region or None) for region, _, name in (area.rpartition("/") for area in areas)]
        survey = Survey("s", Description(country, year=year), areas=places, women=pl.DataFrame())
        boundaries = boundaries_of(Settings(boundaries=[folder / name for name in files], published=False))
        survey = boundaries.add(survey)
        self.said = {row["check_name"]: row["message"] for row in (*survey.findings, *boundaries.finish())}
        self.mart = pl.DataFrame(boundaries.rows, SCHEMAS["boundaries"]).with_columns(population_id=None)

    def shapes(self, level="region"):
        return {
            "/".join(filter(None, (row["parent_area"], row["area"]))): shapely.from_geojson(row["geometry"])
            for row in self.mart.filter(area_level=level).drop_nulls("area").to_dicts()
        }

    def wests(self, level="region"):
        return {name: shape.bounds[0] for name, shape in self.shapes(level).items()}


@pytest.fixture
def draw(tmp_path):
    return lambda *arguments, **about: Drawn(tmp_path, *arguments, **about)


def test_names_match_in_any_spelling_and_the_rest_is_listed_on_both_sides(draw):
    features = in_a_row("SEGOU", "Région de Kayes", "CodajÃ¡s", "बिहार", "Lake", key="x", id=1)
    drawn = draw({"a.json": features}, ["Ségou", "Kayes", "Codajás", "बिहार", "बहार"])
    assert drawn.wests() == {"Ségou": 0, "Kayes": 1, "Codajás": 2, "बिहार": 3}
    assert "बहार" in drawn.said["area_without_shape"] and "Lake" in drawn.said["shape_without_area"]
    assert drawn.mart.filter(pl.col("area").is_null())["shape_name"].to_list() == ["Lake"]


def test_accents_alone_tell_two_places_apart_and_without_them_neither_is_chosen(draw):
    features = in_a_row("Pará", "Parâ", "A", "B")
    assert draw({"a.json": features}, ["Parâ", "Pará", "A"]).wests() == {"Pará": 0, "Parâ": 1, "A": 2}
    drawn = draw({"a.json": features}, ["Para", "A", "B"])
    assert drawn.wests() == {"A": 2, "B": 3} and "Para" in drawn.said["boundaries_ambiguous"]


def test_a_city_is_not_taken_for_its_province(draw):
    drawn = draw({"a.json": in_a_row("Tashkent", "Tashkent Region", "A", "B")}, ["Tashkent", "Tashkent City", "A", "B"])
    assert drawn.wests() == {"A": 2, "B": 3}


def test_a_state_is_found_by_its_former_name(draw):
    drawn = draw({"a.json": in_a_row("Orissa", "Bihar")}, ["Odisha", "Bihar"], country="IA")
    assert drawn.wests() == {"Odisha": 0, "Bihar": 1}


NAMESAKES = ["W", "E", "W/Pur", "W/A", "E/B", "E/Pur"]


def test_districts_of_one_name_need_their_region(draw):
    districts = in_a_row("Pur", "A", "B", "Pur")
    expected = {"W/Pur": 0, "W/A": 1, "E/B": 2, "E/Pur": 3}
    alone = draw({"d.json": districts}, NAMESAKES)
    assert alone.wests("district") == {"W/A": 1, "E/B": 2} and "E/Pur; W/Pur" in alone.said["boundaries_ambiguous"]
    assert alone.mart.height == 4
    regions = [({"n": "W"}, [square(0, 0, 2)]), ({"n": "E"}, [square(2, 0, 2)])]
    assert draw({"d.json": districts, "r.json": regions}, NAMESAKES).wests("district") == expected
    labelled = [(own | {"in": region}, rings) for (own, rings), region in zip(districts, "WWEE", strict=True)]
    both = draw({"d.json": labelled}, NAMESAKES)
    assert both.wests("district") == expected
    assert both.shapes()["E"].equals(shapely.box(2, 0, 4, 1))


def test_an_island_is_part_of_its_district_and_a_namesake_beyond_others_is_not(draw):
    features = [*in_a_row("Pur", "A", "B", "Pur"), ({"name": "A"}, [square(1, 5)])]
    drawn = draw({"d.json": features}, ["W/Pur", "W/A", "W/B"])
    assert {name: shape.area for name, shape in drawn.shapes("district").items()} == {"W/A": 2, "W/B": 1}
    assert "W/Pur" in drawn.said["boundaries_ambiguous"]


def test_a_region_may_have_distant_parts_but_not_in_a_file_of_much_else(draw):
    features = in_a_row("Pur", "A", "B", "C", "D", "Pur")
    assert draw({"a.json": features}, ["Pur", "A", "B", "C", "D"]).shapes()["Pur"].area == 2
    assert draw({"a.json": features}, ["Pur", "A"]).wests() == {"A": 1}


def test_untidy_shapes_keep_their_areas(draw):
    rings = {
        "Province": [square(0, 0, 10)],
        "City on top": [square(1, 1)],
        "Bow tie": [[[10, 0], [12, 2], [12, 0], [10, 2], [10, 0]]],
        "Unclosed": [square(10, 3)[:-1]],
        "Speck": [square(13, 0, 0.001)],
        "Atolls": [square(14, y, 0.002) for y in range(5)],
    }
    features = [({"n": name}, own) for name, own in rings.items()]
    features += [features[3], ({"n": "Line"}, [[[20, 0], [21, 1], [22, 2], [20, 0]]]), ({"n": "Nothing"}, [])]
    drawn = draw({"a.json": features}, list(rings))
    *large, speck, atolls = drawn.shapes().values()
    assert [shape.area for shape in large] == pytest.approx([99, 1, 2, 1])
    assert speck.area > 0 and len(atolls.geoms) == 5
    assert len(map_shapes(drawn.mart, "s", "region").features) == 6


def test_regions_are_not_drawn_as_the_districts_that_they_are_named_after(draw):
    drawn = draw({"d.json": in_a_row("W", "A", "B", "E")}, ["W", "E", "W/W", "W/A", "E/B", "E/E"])
    assert drawn.wests() == {} and len(drawn.wests("district")) == 4


def test_two_files_that_fit_alike_and_differ_give_no_map_unless_they_name_their_countries(draw):
    drawn = draw({"a.json": in_a_row("N", "S"), "b.json": in_a_row("S", "N")}, ["N", "S"])
    assert drawn.mart.is_empty() and "a.json" in drawn.said["boundaries_ambiguous"]
    files = {"a.json": in_a_row("N", "S", shapeGroup="GHA"), "b.json": in_a_row("S", "N", shapeGroup="KEN")}
    drawn = draw(files, ["N", "S"], country="KE")
    assert drawn.wests() == {"S": 0, "N": 1} and "a.json" in drawn.said["setting_unused"]


@pytest.mark.parametrize(("year", "west", "is_other"), [(2008, 0, False), (2014, 1, False), (2022, 1, True)])
def test_a_dhs_download_gives_the_surveys_own_round(draw, year, west, is_other):
    rounds = in_a_row("N", "S", key="DHSREGEN", SVYYEAR=2008, DHSCC="KE")
    rounds += in_a_row("S", "N", key="DHSREGEN", SVYYEAR=2014, DHSCC="KE")
    members = shapefile_members("sdr/shps/sdr_subnational_boundaries", rounds) | {"__MACOSX/shps/._a.shp": b"x"}
    members |= shapefile_members("sdr/shps/sdr_subnational_boundaries2", in_a_row("N", "B", "C", key="DHSREGEN"))
    drawn = draw({"sdr.zip": zipped(members)}, ["N", "S"], country="KE", year=year)
    assert drawn.wests()["N"] == west and ("boundaries_of_other_round" in drawn.said) == is_other


def test_a_geoboundaries_download_is_one_layer(draw):
    features, stem = in_a_row("N", "S", key="shapeName"), "geoBoundaries-KEN-ADM1"
    members = shapefile_members(stem, features) | shapefile_members(f"{stem}_simplified", features)
    members |= {f"{stem}{end}.geojson": geojson(features) for end in ("", "_simplified")}
    drawn = draw({"all.zip": zipped(members | {f"{stem}-metaData.json": b'{"boundaryISO": "KEN"}'})}, ["N", "S"])
    assert drawn.wests() == {"N": 0, "S": 1} and list(drawn.said) == ["boundaries_matched"]


@pytest.mark.parametrize(
    ("name", "encoding", "cpg"),
    [("Ош", "cp1251", b"ANSI 1251"), ("عدن", "cp1256", b"1256"), ("Thiès", "cp1252", b""), ("Ош", "utf-8", b"")],
)
def test_a_shapefiles_encoding(draw, name, encoding, cpg):
    members = shapefile_members("a", in_a_row("N", name), encoding, cpg=cpg)
    assert draw({"a.zip": zipped(members)}, ["N", name]).wests() == {"N": 0, name: 1}


@pytest.mark.parametrize("as_shapefile", [False, True])
@pytest.mark.parametrize(("outline", "hole"), [(1, 1), (1, -1), (-1, 1), (-1, -1)])
def test_holes_and_rings_wound_either_way(draw, as_shapefile, outline, hole):
    features = [({"n": "Ring"}, [square(0, 0, 3)[::outline], square(1, 1)[::hole]]), ({"n": "City"}, [square(1, 1)])]
    files = {"a.zip": zipped(shapefile_members("a", features))} if as_shapefile else {"a.json": features}
    drawn = draw(files, ["Ring", "City"])
    assert {name: shape.area for name, shape in drawn.shapes().items()} == {"Ring": 8, "City": 1}
    ((outer, inner),) = map_shapes(drawn.mart, "s", "region").features[0]["geometry"]["coordinates"]
    assert shapely.LinearRing(outer).is_ccw != shapely.LinearRing(inner).is_ccw


def test_a_country_across_the_180th_meridian_is_in_one_piece_with_north_up(draw):
    uncut = [[179, -16], [-179, -16], [-179, -15], [179, -15], [179, -16]]
    features = [({"n": "Cut"}, [square(179, -17)]), ({"n": "Cut"}, [square(-180, -17)]), ({"n": "Uncut"}, [uncut])]
    drawn = draw({"a.json": features}, ["Cut", "Uncut"])
    assert drawn.shapes()["Cut"].equals(shapely.box(179, -17, 181, -16))
    assert drawn.shapes()["Uncut"].equals(shapely.box(179, -16, 181, -15))
    shapes = map_shapes(drawn.mart, "s", "region")
    assert shapes.aspect_ratio == pytest.approx(cos(radians(16)), rel=0.01)
    top = {each["properties"]["area"]: shapely.geometry.shape(each["geometry"]).bounds[1] for each in shapes.features}
    assert top["Uncut"] < top["Cut"]


def test_metres_are_converted_if_the_file_says_how_and_else_refused(draw):
    # On the equator of Web Mercator, a degree is 2 pi x 6,378,137 / 360 metres.
    features = [({"n": name}, [square(111_319.49 * x, 0, 111_319.49)]) for name, x in (("A", 30), ("B", 31))]
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:EPSG::3857"}}
    assert draw({"a.json": geojson(features, crs=crs)}, ["A", "B"]).wests() == {"A": 30, "B": 31}
    with pytest.raises(ProxdetError, match=r"a\.shp has coordinates that are not degrees.*\.prj"):
        draw({"a.zip": zipped(shapefile_members("a", features))}, ["A", "B"])


MEMBERS = shapefile_members("a", in_a_row("A", "B"))
BAD = {
    "not valid GeoJSON": geojson(in_a_row("A"))[:-9],
    "feature that is not valid": geojson([({}, [[1, 2, 3]])]),
    "no polygons": b'{"type": "Topology"}',
    "cannot be unpacked": zipped(MEMBERS)[:-30],
    "no a.dbf": zipped({"a.shp": MEMBERS["a.shp"]}),
    "cut short": zipped(MEMBERS | {"a.shp": MEMBERS["a.shp"][:-40]}),
}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_file_is_refused_by_name(draw, cause):
    with pytest.raises(ProxdetError, match=f"bad_file.*{cause}"):
        draw({"bad_file": BAD[cause]}, ["A"])


@pytest.mark.slow
def test_700_districts_are_small_have_no_gaps_and_are_shared_between_rounds(draw):
    features = list(winding_districts(28, 25, 100))
    areas = [f"State {x}" for x in range(28)] + [f"{own['state']}/{own['district']}" for own, _ in features]
    drawn = draw({"a.json": features}, areas)
    shapes = drawn.shapes("district")
    whole = shapely.union_all(list(shapes.values()))
    assert len(shapes) == 700 and whole.geom_type == "Polygon" and not whole.interiors
    assert sum(shape.area for shape in shapes.values()) == pytest.approx(whole.area)
    for own, (ring,) in features:
        assert shapes[f"{own['state']}/{own['district']}"].area == pytest.approx(shapely.Polygon(ring).area, rel=0.03)
    mart = pl.concat([drawn.mart, drawn.mart.with_columns(survey_id=pl.lit("later"))])
    page = for_page(map_shapes(mart, survey, level) for survey in ("s", "later") for level in ("region", "district"))
    assert len(page["geometries"]) == 728 and len(json.dumps(page)) < 2_000_000


def test_a_check_and_a_build_take_the_file_from_the_configs_folder(once):
    def fill(folder):
        (folder / "own").mkdir()
        (folder / "own/table.csv").write_text(TABLE)
        (folder / "own/a.geojson").write_bytes(geojson(in_a_row("North", "O'Coast", "{{ Lake }}")))
        (folder / "own/config.yml").write_text("{surveys: table.csv, boundaries: a.geojson}")
        command("build", "--config", "own/config.yml", "--method", "bongaarts_classic", "--outputs", cwd=folder)

    build = once("boundaries", fill)
    rows = build.rows("boundaries")
    assert [(row["area"], row["parent_area"]) for row in rows] == [
        ("North", "Kenya"),
        ("O'Coast", "Kenya"),
        (None, None),
    ]
    assert rows[0]["population_id"] == build.one("population_inputs", area="North")["population_id"]
    checked = proxdet.check(config=build.folder.parent / "own/config.yml").data_quality
    for check_name, name in (("area_without_shape", "South"), ("shape_without_area", "{{ Lake }}")):
        assert name in (message := build.one("data_quality", check_name=check_name)["message"])
        assert message in list(checked["message"])


def test_no_library_of_geometry_is_imported_without_boundaries(tmp_path):
    (tmp_path / "table.csv").write_text(TABLE)
    code = "import proxdet, sys; proxdet.check('table.csv'); print({'shapely', 'shapefile', 'pyproj'} & {*sys.modules})"
    assert run(sys.executable, "-c", code, cwd=tmp_path).stdout.strip() == "set()"
