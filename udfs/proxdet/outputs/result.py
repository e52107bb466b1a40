"""What `proxdet.build` gives back."""

from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from proxdet.errors import did_you_mean
from proxdet.outputs.console.lines import wrap
from proxdet.outputs.console.summary import summary
from proxdet.outputs.content.views import Views
from proxdet.outputs.warehouse.stored import StoredTables

if TYPE_CHECKING:
    import pandas as pd


class Result(Mapping[str, "pd.DataFrame"]):
    """A build's tables as pandas frames: `result.indices`, or `result["indices"]`.

    It holds its own copy, so it keeps no file open and a later build does not change it.
    """

    def __init__(
        self, folder: Path, tables: StoredTables, views: Views, outputs: Sequence[str], notices: Sequence[str] = ()
    ) -> None:
        self.folder = folder
        self.warehouse = folder / "proxdet.duckdb"
        self.report = folder / "report.html"
        self._views, self._tables, self._outputs, self._notices = views, tables, outputs, notices

    @property
    def tables(self) -> Mapping[str, "pd.DataFrame"]:
        return self

    def __getitem__(self, name: str) -> "pd.DataFrame":
        if name not in self._tables:
            raise KeyError(f"No table {name!r}. {did_you_mean(name, self._tables)}")
        return self._tables.whole(name).collect().to_pandas()

    def __getattr__(self, name: str) -> "pd.DataFrame":
        if name not in self.__dict__.get("_tables", ()):
            raise AttributeError(f"No table or attribute {name!r}. `list(result)` names the tables.")
        return self[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)

    def __repr__(self) -> str:
        return f"<proxdet results in {self.folder}: {', '.join(self._tables)}>"

    def summary(self) -> str:
        """The headline figures, the warnings and the files, as `proxdet build` prints them."""
        earlier = ["\nThe earlier results", *(wrap(notice, "- ") for notice in self._notices)] if self._notices else []
        return "\n".join([summary(self._views, self.folder, self._outputs), *earlier])

    def methods_text(self) -> str:
        """A paragraph for a paper on each survey, by its headline method."""
        headlines = self._views.surveys.select("survey_id", method="headline_method")
        texts = headlines.join(self._views.methods_texts, on=["survey_id", "method"], maintain_order="left")
        return "\n\n".join(texts["text"].list.join(" "))
