"""The text files that come beside a flat file: the dictionary (.DCT) and the labels (.DO, .MAP)."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from proxdet.reading.formats.names import column_name
from proxdet.reading.formats.table import Labels

_FIELD = re.compile(
    r"^\s*(?:(?:str\d*|byte|int|long|float|double)\s+)?(\S+)\s+(?:(\d+):\s*)?(\d+)\s*-\s*(\d+)\s*}?$", re.M
)


@dataclass(frozen=True)
class Field:
    name: str
    line: int
    start: int
    end: int


@dataclass
class Codebook:
    """Labels by the standard spelling of a variable's name."""

    variable_labels: dict[str, str] = field(default_factory=dict)
    value_labels: dict[str, Labels] = field(default_factory=dict)


def decode(data: bytes, encoding: str | None) -> str:
    try:
        return data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252")


def _text(path: Path, encoding: str | None) -> str:
    return decode(path.read_bytes(), encoding).replace("\r", "")


def read_fields(path: Path, encoding: str | None) -> list[Field]:
    """The fields of a Stata infix dictionary, with lines and columns counted from 0."""
    return [
        Field(name, int(line or 1) - 1, int(start) - 1, int(end))
        for name, line, start, end in _FIELD.findall(_text(path, encoding))
    ]


def _read_do_file(text: str) -> Codebook:
    label_sets = {
        name: {float(code): label for code, label in re.findall(r'(-?\d+)\s+"([^"\n]*)"', body)}
        for name, body in re.findall(r'^label define (\S+)((?:\s+-?\d+\s+"[^\n]*")+)', text, re.M)
    }
    return Codebook(
        {column_name(name): label for name, label in re.findall(r'^label variable (\S+)\s+"(.*)"', text, re.M)},
        {
            column_name(name): label_sets.get(label_set, {})
            for name, label_set in re.findall(r"^label values (\S+)\s+(\w+)", text, re.M)
        },
    )


def _read_map_file(text: str) -> Codebook:
    codebook, name = Codebook(), ""
    for line in text.splitlines():
        if item := re.match(r"([A-Z]\w*)\s+(.*?)\s+\d+\s+\d+\s+A?N\s+[IS]\s", line):
            name = column_name(item[1])
            codebook.variable_labels[name] = item[2]
        elif value := re.match(r"\s{20,}(?:\(m\) )?(-?\d+)\s+(\S.*?)\s*$", line):
            codebook.value_labels.setdefault(name, {})[float(value[1])] = value[2]
    return codebook


def read_codebook(companions: dict[str, Path], encoding: str | None) -> Codebook:
    for suffix, read in ((".do", _read_do_file), (".map", _read_map_file)):
        if suffix in companions:
            return read(_text(companions[suffix], encoding))
    return Codebook()
