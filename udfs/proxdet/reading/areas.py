"""Standard names of countries, and of the regions that the seeds know."""

import re
from functools import cache

from proxdet.project import seed, seed_column
from proxdet.reading.formats.names import label_key


def country_of(recode: str) -> str:
    """The country code that starts v000."""
    return next((code for code in seed_column("countries", "country") if recode.startswith(code)), recode[:2])


def find_country(text: str) -> str | None:
    """The code of a country given by its name or its DHS code."""
    key = label_key(text).removeprefix("all")
    return next(
        (row["country"] for row in seed("countries") if key == label_key(row["name"]) or text == row["country"]), None
    )


def _region_key(label: str) -> str:
    return label_key(re.sub(r"^\[\w+\]\s*", "", label))


@cache
def _regions(country: str | None) -> dict[str, str]:
    rows = [row for row in seed("region_codes") if row["country"] == country]
    return {_region_key(row[column]): row["region"] for row in rows for column in ("label", "region")}


def has_standard_regions(country: str | None) -> bool:
    return bool(_regions(country))


def standard_region(country: str | None, label: str) -> str | None:
    """The standard name for a label of any round."""
    return _regions(country).get(_region_key(label))


def region_by_code(recode: str | None, code: float | None) -> str | None:
    return next(
        (row["region"] for row in seed("region_codes") if row["recode"] == recode and float(row["code"]) == code), None
    )
