"""Names of places and countries, in any script, wherever a setting gives one."""

import unicodedata

import pytest

from helpers.files import read
from proxdet import ProxdetError
from proxdet.reading.common.abortion_rates import abortion_rate_rows
from proxdet.reading.formats.names import plain_words
from proxdet.reading.named_comparisons import Names, asked_pairs
from proxdet.reading.survey import Description, Survey
from proxdet.settings.schema import parse_settings

# Two regions, another spelling of the first, and a near name that is neither.
SCRIPTS = [
    ("Иссык-Кульская", "г. Бишкек", "иссык кульская", "г. Ош"),  # noqa: RUF001
    ("Орёл 1", "Тверь 1", "ОРЕЛ 1", "Омск 1"),
    ("दादरा-नगर", "काली", "दादरा नगर", "कुल"),
    ("ज़ोन 1", "प्रदेश 1", "ज़ोन १", "जिला 1"),
    ("الإسكندرية", "شمال (1)", "الاسكندريه", "جنوب (1)"),
    ("አዲስ አበባ (1)", "አማራ (1)", "አዲስአበባ 1", "አፋር (1)"),
    ("河北A", "河南A", "河北Ａ", "湖南A"),
    ("Đắk Lắk", "Huế", "dak lak", "Ak Lak"),
    ("Hà Nam", "Hạ Nam", unicodedata.normalize("NFD", "hà nam"), "Ho Nam"),
]


def survey(*regions):
    return Survey("one", Description("SZ", "Eswatini"), areas=[(name, None) for name in regions])


def compared(one, *sides):
    (row,) = asked_pairs(parse_settings({"surveys": "x.csv", "compare": [sides]}), [Names(one)])
    return row["own"]["area"], row["base"]["area"]


def rated(one, name):
    settings = parse_settings({"surveys": [{"path": "x.csv", "abortion_rates": {name: 20}}]})
    return [row["area"] for row in one.after(abortion_rate_rows(settings, settings.surveys[0], one))[1]]


@pytest.mark.parametrize(("first", "second", "respelt", "absent"), SCRIPTS)
def test_a_name_finds_its_own_region_and_no_other(first, second, respelt, absent):
    one = survey(first, second)
    assert compared(one, first, second) == compared(one, respelt, second) == (first, second)
    assert rated(one, respelt) == [first]
    with pytest.raises(ProxdetError, match="matches no survey") as caught:
        compared(one, absent, first)
    assert second in str(caught.value)
    with pytest.raises(ProxdetError, match="no single area"):
        rated(one, absent)


def test_plain_words_keep_every_script():
    assert [plain_words(label) for label in ("Não sabe", "ДРУГОЙ other", "नहीं")] == ["nao sabe", "другой other", "नहीं"]


@pytest.mark.parametrize(
    ("name", "code", "nation"),
    [("Swaziland", "SZ", "Eswatini"), ("Congo Democratic Republic", "CD", "Democratic Republic of the Congo")],
)
def test_a_country_goes_by_all_its_names_in_a_table(tmp_path, name, code, nation):
    path = tmp_path / "table.csv"
    for text, settings in (
        (f"country,area,year,tfr\n{name},{nation},2010,4\n{nation},North,2010,5", {}),
        (f"area,year,tfr\n{name},2010,4\nNorth,2010,5", {}),
        (f"area,year,tfr\n{name},2010,4\nNorth,2010,5", {"country": name}),
    ):
        path.write_text(text)
        found = read(path, **settings)
        assert (found.id, found.description.nation, found.areas) == (f"{code}2010", nation, (("North", None),))


def test_a_country_goes_by_all_its_names_in_settings():
    assert compared(survey("Hhohho"), "Hhohho", "Swaziland") == ("Hhohho", None)
    assert rated(survey("Hhohho"), "Swaziland") == [None]
