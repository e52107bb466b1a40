"""The text files that come beside a flat file: the dictionary (.DCT) and the labels (.DO, .MAP)."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from proxdet.reading.formats.infile import Dictionary, Field, is_infile, read_infile
from proxdet.reading.formats.names import column_name
from proxdet.reading.formats.table import Labels

_FIELD = re.compile(
    r"^\s*(?:(?:str\d*|byte|int|long|float|double)\s+)?(\S+)\s+(?:(\d+):\s*)?(\d+)\s*-\s*(\d+)\s*(?:}|///)?$", re.M
)


@dataclass
class LabelFile:
    """Labels by the standard spelling of a variable's name."""

    variable_labels: dict[str, str] = field(default_factory=dict)
    value_labels: dict[str, Labels] = field(default_factory=dict)
    # By their own names, which a dictionary may give.
    label_sets: dict[str, Labels] = field(default_factory=dict)


def decode(data: bytes, encoding: str | None) -> str:
    try:
        return data.decode(encoding or "utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("cp1252")


def _text(path: Path, encoding: str | None) -> str:
    return decode(path.read_bytes(), encoding).replace("\r", "")


def read_dictionary(path: Path, encoding: str | None) -> Dictionary:
    """For Stata's `infile`, or for its `infix`, as DHS's are. IPUMS's is a .do file, which adds decimal points."""
    if is_infile(text := _text(path, encoding)):
        return read_infile(path.name, text)
    decimals = {name: len(zeros) for name, zeros in re.findall(r"^replace (\w+) += \1 +/ 1(0+) *$", text, re.M)}
    fields = [
        Field(name, int(line or 1) - 1, int(start) - 1, int(end), decimals.get(name, 0))
        for name, line, start, end in _FIELD.findall(text)
    ]
    return Dictionary(fields, 1 + max((field.line for field in fields), default=0))


def _read_do_file(text: str) -> LabelFile:
    # IPUMS has Stata's compound quotes, `"so"', and adds one label at a time.
    text = re.sub(r"""`"(.*)"'""", lambda quoted: '"' + quoted[1].replace('"', "'") + '"', text)
    label_sets: dict[str, Labels] = {}
    for name, body in re.findall(r'^label define (\S+)((?:\s+-?\d+\s+"[^\n]*")+)', text, re.M):
        labels = {float(code): label for code, label in re.findall(r'(-?\d+)\s+"([^"\n]*)"', body)}
        label_sets.setdefault(name, {}).update(labels)
    return LabelFile(
        {column_name(name): label for name, label in re.findall(r'^label var(?:iable)? (\S+)\s+"(.*)"', text, re.M)},
        {
            column_name(name): label_sets.get(label_set, {})
            for name, label_set in re.findall(r"^label values (\S+)\s+(\w+)", text, re.M)
        },
        label_sets,
    )


def _read_map_file(text: str) -> LabelFile:
    labels, name = LabelFile(), ""
    for line in text.splitlines():
        if item := re.match(r"([A-Z]\w*)\s+(.*?)\s+\d+\s+\d+\s+A?N\s+[IS]\s", line):
            name = column_name(item[1])
            labels.variable_labels[name] = item[2]
        elif value := re.match(r"\s{20,}(?:\(m\) )?(-?\d+)\s+(\S.*?)\s*$", line):
            labels.value_labels.setdefault(name, {})[float(value[1])] = value[2]
    return labels


def read_label_file(companions: dict[str, Path], encoding: str | None) -> LabelFile:
    for suffix, read in ((".do", _read_do_file), (".map", _read_map_file)):
        if suffix in companions:
            return read(_text(companions[suffix], encoding))
    return LabelFile()
