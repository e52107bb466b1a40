"""The works that a manuscript cites, each once, with the details that the seeds hold of it and no others."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from proxdet.outputs.content.methods_text import MODEL_SOURCE
from proxdet.project import seed_column

_SEEDS = (
    *("methods", "effectiveness", "study_effectiveness", "published_surveys"),
    *("abortion_rates", "abortion_rates_world"),
)
_BETWEEN_WORKS = re.compile(r"; |, as worked in | as given by | as printed by ")
_NAME = r"[A-Z]\w+"
# As in "Dash and Nagdeve 2020, Global Journal ...". A remark on a work starts with a small letter.
_WORK = re.compile(rf"({_NAME}(?:(?:, | and ){_NAME})*(?: et al\.)?) ((?:19|20)\d\d)\b(?:, ([A-Z].*))?")


class Work(NamedTuple):
    authors: str
    year: str
    details: str

    @property
    def in_text(self) -> str:
        first, comma, _ = self.authors.partition(",")
        return f"{first}{' et al.' if comma else ''} {self.year}"

    @property
    def entry(self) -> str:
        details = f" {self.details}" + ("" if self.details.endswith("?") else ".") if self.details else ""
        return f"{self.authors} ({self.year}).{details}"


def _works(source: str) -> Iterator[Work]:
    for piece in _BETWEEN_WORKS.split(source):
        if found := _WORK.search(piece):
            yield Work(found[1], found[2], found[3] or "")


def _shipped() -> list[str]:
    return [MODEL_SOURCE, *(source for name in _SEEDS for source in seed_column(name, "source"))]


def is_shipped(source: str) -> bool:
    return source in _shipped()


def cite(*sources: str) -> str:
    """For a parenthesis. What a source says besides naming works stays, and so does the whole of a user's own."""

    def shortened(source: str) -> Iterator[str]:
        for piece in _BETWEEN_WORKS.split(source) if is_shipped(source) else [source]:
            work = next(_works(piece), None) if is_shipped(source) else None
            if work and (work.details or _WORK.fullmatch(piece)):
                yield work.in_text
            else:
                yield piece[0].lower() + piece[1:] if work and not piece.startswith(work.authors) else piece

    return "; ".join(dict.fromkeys(piece for source in sources for piece in shortened(source)))


def without_details(text: str) -> str:
    """A flag names its source in full, which the references do too."""
    for source in sorted(_shipped(), key=len, reverse=True):
        if source and source in text and any(work.details for work in _works(source)):
            text = text.replace(source, cite(source))
    return text.replace("given by the user", "supplied by the authors")


def references(text: str, users_own: Iterable[str]) -> list[str]:
    """Of the shipped works that `text` cites, and the user's citations as they were given."""
    works = sorted((work for source in _shipped() for work in _works(source)), key=lambda work: len(work.entry))
    fullest = {work.in_text: work for work in works}
    entries = {work.entry for name, work in fullest.items() if name in text}
    return sorted(entries | {citation for citation in users_own if not is_shipped(citation)}, key=str.casefold)
