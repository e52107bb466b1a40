"""In the setting `columns`, a number that names no column is a constant, as in {year: 2006, month: mes}."""

import re

from proxdet.errors import ProxdetError
from proxdet.reading.decoding.dates import NEEDS_MONTHS
from proxdet.reading.draft import Draft
from proxdet.reading.formats.names import variable_name
from proxdet.reading.formats.table import Table
from proxdet.reading.formats.views import WithConstants
from proxdet.settings.schema import SurveyFile

_NUMBER = re.compile(r"-?\d+(\.\d+)?")


def with_constants(table: Table, births: Table | None, entry: SurveyFile, draft: Draft) -> tuple[Table, Table | None]:
    """Both files, with a column for each constant. A list holds names alone."""
    own = {variable_name(name) for each in (table, births) if each for name in each.columns}
    numbers: dict[str, None] = {}
    for ours, source in (entry.columns | entry.of_births().columns).items():
        for unit, part in source.items() if isinstance(source, dict) else [("", source)]:
            if not isinstance(part, str) or not _NUMBER.fullmatch(part) or variable_name(part) in own:
                continue
            if variable_name(ours) in ("woman_id", "date"):
                raise ProxdetError(
                    f"{table.name} has no column {part!r}, which the settings name for {ours}, and that cannot be a "
                    f"constant. {NEEDS_MONTHS if unit else 'Name its column.'}"
                )
            name = f"The {unit} of {ours}" if unit else ours
            draft.note("constant", f"{name} is taken as {part} in every row, since no column has that name.")
            numbers[part] = None
    if not numbers:
        return table, births
    return WithConstants(table, list(numbers)), births and WithConstants(births, list(numbers))
