"""Standard names of countries, and of the regions that the seeds know."""

import re
from functools import cache

from proxdet.project import seed, seed_column, seed_row
from proxdet.reading.formats.names import label_key, plain_words


def country_of(recode: str) -> str:
    """The country code that starts the name of a round, such as IA7."""
    return next((code for code in seed_column("countries", "country") if recode.startswith(code)), recode[:2])


@cache
def country_names() -> dict[str, str]:
    """Each name of a country, with its code: DHS's where it has one, else the three letters of ISO 3166."""
    listed = [(row["name"], row["other_names"], row["country"]) for row in seed("countries")]
    for row in seed("abortion_rates_world"):
        listed.append((row["country"], row["other_names"], row["dhs_code"] or row["iso3"]))
    return {name: code for first, others, code in reversed(listed) for name in (first, *others.split("|")) if name}


@cache
def _countries() -> dict[str, str]:
    codes = {row["iso3"]: row["dhs_code"] or row["iso3"] for row in seed("abortion_rates_world")}
    codes |= {code: code for code in country_names().values()}
    return codes | {label_key(plain_words(name)): code for name, code in country_names().items()}


def find_country(text: str) -> str | None:
    """The code of a country given by its name, or by a code in capitals."""
    key = label_key(plain_words(text))
    return next(
        filter(None, map(_countries().get, (text, key, key.removeprefix("all"), key.removeprefix("the")))), None
    )


def country_name(code: str) -> str:
    """DHS's name for it, else the short form of WHO's."""
    world = seed_row("abortion_rates_world", "iso3", code) or seed_row("abortion_rates_world", "dhs_code", code)
    names = [world["country"], *world["other_names"].split("|")] if world else [code]
    shortest = min((name for name in names if name and names[0].startswith(name)), key=len)
    return seed_row("countries", "country", code).get("name", shortest)


def is_country(name: str, country: str | None) -> bool:
    """Whether a name is one of a survey's country, which a table may itself give by name."""
    return bool(country and (code := find_country(name)) and code == find_country(country))


def dhs_country(text: str) -> str | None:
    """As find_country, for the countries that have a code of DHS's."""
    return seed_row("countries", "country", find_country(text)).get("country")


def _region_key(label: str) -> str:
    return label_key(plain_words(re.sub(r"^\[\w+\]\s*", "", label)))


@cache
def _regions(country: str | None) -> dict[str, str]:
    rows = [row for row in seed("region_codes") if row["country"] == country]
    return {_region_key(row[column]): row["region"] for row in rows for column in ("label", "region")}


def has_standard_regions(country: str | None) -> bool:
    return bool(_regions(country))


def standard_region(country: str | None, label: str) -> str | None:
    """The standard name for a label of any round."""
    return _regions(country).get(_region_key(label))


def tabled_region(country: str | None, label: str) -> str | None:
    """The standard name for a region that DHS's published tables call otherwise than its files do."""
    rows = (row for row in seed("region_names") if row["country"] == country)
    return next((row["region"] for row in rows if label_key(row["label"]) == label_key(label)), None)


def region_by_code(recode: str | None, code: float | None) -> str | None:
    return next(
        (row["region"] for row in seed("region_codes") if row["recode"] == recode and float(row["code"]) == code), None
    )
