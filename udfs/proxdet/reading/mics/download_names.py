"""Which country a MICS survey is of, and which part of it. Only the name of its download says."""

import re
from pathlib import Path
from typing import NamedTuple

from proxdet.project import seed
from proxdet.reading.common.identity import given_country
from proxdet.reading.common.places import country_names
from proxdet.reading.draft import Draft
from proxdet.reading.formats.discovery import default_id
from proxdet.reading.formats.names import label_key, plain_words
from proxdet.settings.schema import SurveyFile

# What a download's name has beside its country and part, as UNICEF gives it or as people save it.
_FILLER = re.compile(
    r"\b((under )?unscr? (res\.? )?1244|of the|nics|(19|20)\d\d(-\d\d\d?\d?)?|mics ?\d?|round \d|spss|stata|data "
    r"?(sets?|files?)?|sav|zip|wm|"
    r"unicef|survey|national(?<!-national)|copy|final|clean(ed)?|raw|new|old|updated|revised|download|women|v\d+)\b"
    r"|^ *(the|republic of)\b|\(\d\)",
    re.IGNORECASE,
)
_MEND = "`country` and `covers` in a config file overrule that"


class Named(NamedTuple):
    country: str
    part: str | None


def _spaced(name: str) -> str:
    """With a space for each underscore, and for each hyphen that does not join years or precede a small letter."""
    return re.sub(r"_|(?<=[a-z])(?=[A-Z])|(?<!\d)-(?![a-z])|(?<=\d)-(?!\d)", " ", name)


def _pattern(country: str) -> str:
    return r"(?<![a-z])" + "[^a-z]*".join(re.findall("[a-z]+", plain_words(_spaced(country)))) + r"(?![a-z])"


def named_in(name: str) -> Named | None:
    """The first country in a name, by its longest spelling, and the words that are left."""
    known = country_names() | {row["name"]: row["country"] for row in seed("mics_countries")}
    text = _spaced(name)
    # One plain letter for each of the name's, so that places in the two agree.
    plain = "".join(plain_words(letter)[:1] or " " for letter in text)
    if not (
        found := [(match, code) for country, code in known.items() if (match := re.search(_pattern(country), plain))]
    ):
        return None
    match, code = min(found, key=lambda pair: (pair[0].start(), -pair[0].end()))
    rest = _FILLER.sub(" ", f"{text[: match.start()]} {text[match.end() :]}")
    part = " ".join(re.sub(r"[()\[\]]", " ", rest).split()).strip(" ,.-")
    return Named(code, part if re.search(r"[^\W\d]", part) else None)


def _names(entry: SurveyFile, folders: tuple[str, ...]) -> dict[str, bool]:
    """Those that may say, each with whether it is the download's own. A folder above it may be named for anything."""
    if entry.table or not entry.path:
        return {default_id(entry): True}
    path = Path(entry.path).absolute()
    if path.suffix.lower() == ".zip":
        return dict.fromkeys((path.stem, *folders), True)
    own = {path.stem: True, path.parent.name: "mics" in path.parent.name.lower()}
    above = [folder.name for at, folder in enumerate(path.parents[1:4]) if not at or "mics" in folder.name.lower()]
    return own | {name: own.get(name, False) for name in above}


def country_and_part(entry: SurveyFile, folders: tuple[str, ...], draft: Draft) -> tuple[str | None, str | None]:
    """`folders` are those that the women's file lies in within its archive."""
    names, given = _names(entry, folders), given_country(entry, draft)
    found = {name: named for name in names if (named := named_in(name))}
    name, country = next(((name, named.country) for name, named in found.items()), ("", None))
    if not given and not country:
        message = "No variable names the country, so there is no shipped abortion rate. Give it with --country."
        draft.warn("unknown_country", f"{message} If the survey is of a part of it, set `covers` in a config file too.")
    elif not given:
        source = "the name" if names[name] else "the name of a folder above it,"
        message = f"No variable names the country. It is taken to be {country} from {source} {name!r}. {_MEND}."
        (draft.note if names[name] else draft.warn)("country_assumed", message)
    elif country and names[name] and label_key(country) != label_key(given):
        draft.warn("country_assumed", f"The name {name!r} says {country}, but `country` is {given}, which stands.")
    parts = [
        named.part
        for name, named in found.items()
        if label_key(named.country) == label_key(given or str(country)) and (names[name] or "mics" in name.lower())
    ]
    if given and not parts and not entry.covers:
        message = (
            f"No name of a download says whether this survey is of all of {given} or, like a quarter of "
            "MICS surveys, of a part. It is taken for the whole. Set `covers` in a config file, to `all` or the part."
        )
        draft.warn("country_assumed", message)
    return given or country, next(filter(None, parts), None)
