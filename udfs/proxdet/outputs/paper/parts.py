"""What a manuscript is made of, before it is a Word file. Every string is plain text."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True)
class Heading:
    text: str
    level: int = 2


@dataclass(frozen=True)
class Paragraph:
    text: str
    style: str = "Body Text"


@dataclass(frozen=True)
class Equation:
    """In Office Math Markup."""

    markup: str


@dataclass(frozen=True)
class Cell:
    text: str
    # An interval, or why there is none.
    below: str = ""
    is_bold: bool = False
    notes: Sequence[str] = ()


@dataclass(frozen=True)
class Column:
    heading: Cell
    # A heading that neighbouring columns share.
    spanner: str = ""


@dataclass(frozen=True)
class Panel:
    """Rows under one side heading, which may be empty. A row's first cell is its label."""

    heading: str
    rows: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Table:
    title: str
    columns: Sequence[Column]
    panels: Sequence[Panel]
    notes: Sequence[str] = field(default_factory=list)

    @property
    def rows(self) -> list[Sequence[Cell]]:
        return [row for panel in self.panels for row in panel.rows]


@dataclass(frozen=True)
class Picture:
    title: str
    caption: str
    png: Path


Part = Heading | Paragraph | Equation | Table | Picture


def paragraph(*sentences: str | None) -> Paragraph:
    """Of those that are not empty."""
    return Paragraph(" ".join(filter(None, sentences)))
