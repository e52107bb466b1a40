"""Turns a DHS file's columns into DHS's own codes, whatever an export has done to them."""

from collections.abc import Mapping
from typing import Any

import polars as pl

from proxdet.errors import Row
from proxdet.project import seed_column, seed_row
from proxdet.reading.decoding.columns import Columns
from proxdet.reading.decoding.decoder import Decoded, UnreadableError, decode
from proxdet.reading.decoding.values import Value
from proxdet.reading.decoding.words import as_number
from proxdet.reading.dhs import v312
from proxdet.reading.dhs.labels import dictionary, read_labels
from proxdet.reading.draft import Draft
from proxdet.reading.formats.table import Table
from proxdet.settings.fields import Source
from proxdet.settings.schema import SurveyFile

# The places of a birth history that DHS has room for.
PLACES = [f"{stem}_{place:02}" for stem in ("b3", "b19", "p3", "p32") for place in range(1, 100)]
PLACES += [f"{stem}_{place}" for stem in ("m4", "m7", "m9", "m80") for place in range(1, 10)]
KNOWN = [*seed_column("dhs_variables", "variable"), *seed_column("local_variables", "file_variable")]
KNOWN += [*PLACES, "b3", "b19"]


def codes_mend(variable: str, value: Value) -> str:
    return f"give its code in a config file: codes: {{{variable}: {{{value}: <code>}}}}"


class Variables(Columns):
    """A survey's columns under their DHS names."""

    identifiers = ("caseid", "v001", "v002", "v003", "v004", "v006", "v007", "v009", "v010", "v016", "v021", "v231")
    has_codes_for_no_date = True

    def __init__(self, table: Table, entry: SurveyFile, mapping: Mapping[str, Source], draft: Draft) -> None:
        super().__init__(table, entry, mapping, KNOWN, draft)
        # The recode phase, once it is known.
        self.phase: int | None = None
        # By variable: its columns as decoded, and values whose labels are unknown and whose numbers may not be DHS's.
        self.decoded: dict[str, dict[str, Decoded]] = {}
        self.doubtful: dict[str, list[Value]] = {}

    def _decode(self, name: str, definition: Row) -> Decoded:
        variable, label_set, unknown = definition["variable"], definition["label_set"], list[Value]()

        def given(value: Value) -> float | None:
            return v312.listed(as_number(value)) if variable == "v312" else as_number(value)

        def by_labels(values: list[Value], mapped: dict[Value, Any]) -> dict[Value, Any]:
            labels = {n: label for n, label in self.value_labels(name).items() if Value(n, label) not in mapped}
            if variable == "v312":
                read, names = v312.read_contraceptives(
                    values, labels, self.draft.description.recode, self.phase, mapped
                )
                unknown.extend(names)
            else:
                read = read_labels(values, labels, dictionary(label_set), label_set)
            for value in read.strangers:
                kind = "an unknown label" if label_set and value.label else "not a number"
                kind = kind if value.number is None else "an unknown label, in a column that was renumbered"
                advice = f"Correct it, or {codes_mend(variable, value)}"
                raise UnreadableError(value, f"That is {kind} for the {definition['meaning']}. {advice}")
            self.doubtful[variable] = read.doubtful
            return read.codes

        expected, whole = "a number, as DHS's codes are", definition["kind"] == "integer"
        decoded = decode(self, name, given, by_labels, expected, variable=variable, whole=whole)
        if unknown and (women := int(decoded.holders(unknown).sum())):
            message = (
                f"v312 (contraceptive method in use) has unknown values for {women:,} women: "
                f"{', '.join(map(str, unknown[:10]))}. They count as use of `other` methods. If they mean "
                "something else, map them under `codes` in a config file."
            )
            self.draft.warn("unknown_codes", message, women)
        self.decoded.setdefault(variable, {})[name] = decoded
        return decoded

    def numbers(self, name: str, variable: str | None = None) -> pl.Series:
        """The DHS codes of a column. `variable` is its row in the seed, where that has another name."""
        definition = seed_row("dhs_variables", "variable", variable := variable or name)
        values = self.raw(name)
        if (
            definition["known_codes"]
            or self.value_labels(name)
            or self.codes(name, variable)
            or values.dtype == pl.String
        ):
            decoded = self._decode(name, definition)
            if values.dtype == pl.String or any(cell != code for cell, code in decoded.meanings.items()):
                values = decoded.series(pl.Float64())
        return self.checked(name, values, definition["meaning"], definition["kind"] == "integer")
