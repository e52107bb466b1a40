"""One spelling for column names and for labels."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import cache
from itertools import pairwise
from typing import TypeVar

Named = TypeVar("Named")


def column_name(name: str) -> str:
    """`B3$01` and ` b3.01 ` are both b3_01; `Age group` is age_group."""
    return re.sub(r"[\s$._-]+", "_", unicodedata.normalize("NFKC", name).strip("\ufeff\u200b \t\r\n").lower())


def tidy(text: str) -> str:
    """Trimmed, with single spaces and composed accents."""
    return " ".join(unicodedata.normalize("NFC", text).replace("\u200b", "").split())


def label_key(label: str) -> str:
    """What is left of a label when case, spaces and punctuation are set aside."""
    text = unicodedata.normalize("NFKC", label).casefold().replace("&", "and").replace("sterilis", "steriliz")
    return "".join(letter for letter in text if unicodedata.category(letter)[0] in "LMN") or text


# Punctuation says nothing, unless it is a sign, stands between digits, or is a dash that is not between words.
_SIGN = re.compile(r"(?<=\d)[^\w\s](?=\d)|(?<![^\W\d])-|-(?![^\W\d])|[<>=+≤≥~%*#?$€£]")


def wording_key(label: str) -> str:
    """As label_key, but `<4 weeks`, `4+ weeks` and `4 weeks` stay apart, as do 1-2, 1.2 and 12."""
    text = re.sub(r"\s*[-–−]\s*", "-", unicodedata.normalize("NFKC", label))
    # To a regular expression, a vowel sign such as Devanagari's is no part of a word.
    lettered = "".join("a" if unicodedata.category(letter)[0] == "M" else letter for letter in text)
    cuts = [0, *(place for sign in _SIGN.finditer(lettered) for place in sign.span()), len(text)]
    pieces = (text[start:end] for start, end in pairwise(cuts))
    return "".join(piece if place % 2 else label_key(piece).strip() for place, piece in enumerate(pieces))


@cache
def variable_name(name: str) -> str:
    """Programs pad the index of a repeated variable differently: `B3$01`, `b3.1` and ` b3_01 ` are all b3_01."""
    text = column_name(name)
    if indexed := re.fullmatch(r"([bmp])(\d+)_(\d+)", text):
        letter, number, index = indexed.groups()
        return f"{letter}{number}_{int(index):0{1 if letter == 'm' else 2}}"
    return text


# Marks that writers often leave off: the accents of Latin and Greek letters, the dots of Russian's yo, and Arabic's
# vowels, hamza and lengthening stroke. Any other mark makes another letter, as a vowel sign of Devanagari does.
_OPTIONAL_MARKS = re.compile(
    r"(?<=[a-z\u00df-\u02af\u0370-\u03ff])[\u0300-\u036f]+|(?<=\u0435)\u0308|[\u064b-\u065f\u0670\u0640]"
)
# Letters whose plain form Unicode does not give; and the Persian yeh and kaf, alef maksura and teh marbuta.
_PLAIN_LETTERS = str.maketrans(
    {"\u0131": "i", "đ": "d", "ø": "o", "ł": "l", "æ": "ae", "œ": "oe", "\u02bb": "'", "\u02bc": "'"}
    | {"\u06cc": "\u064a", "\u06a9": "\u0643", "\u0649": "\u064a", "\u0629": "\u0647"}
)


def _unaccented(label: str) -> str:
    text = _OPTIONAL_MARKS.sub("", unicodedata.normalize("NFKD", label).casefold()).translate(_PLAIN_LETTERS)
    return unicodedata.normalize("NFC", re.sub(r"\d", lambda digit: str(int(digit[0])), text))


def plain_words(label: str) -> str:
    """In lower case and without accents, for matching against a pattern. Letters of every script stay."""
    kept = (letter for letter in _unaccented(label) if letter.isascii() or unicodedata.category(letter)[0] in "LMN")
    return "".join(kept).strip()


def name_key(name: str) -> str:
    """What the spellings of one place or group share: as wording_key, and without accents."""
    return wording_key(_unaccented(name))


def named(name: str, choices: Mapping[Named, Iterable[str]]) -> list[Named]:
    """The choices that go by a name. The closest spelling wins, since accents alone can tell two places apart."""
    for key in (wording_key, name_key):
        if found := [choice for choice, names in choices.items() if key(name) in map(key, names)]:
            return found
    return []
