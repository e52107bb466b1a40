"""What `proxdet.build` and `proxdet.open` give back."""

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from html import escape
from pathlib import Path
from typing import TYPE_CHECKING, Any

from proxdet.errors import ProxdetError, did_you_mean
from proxdet.outputs.console.lines import wrap
from proxdet.outputs.console.summary import summary
from proxdet.outputs.content.finding import finding_text
from proxdet.outputs.content.views import Views
from proxdet.outputs.ownership import REPORT, result_names
from proxdet.outputs.warehouse.marts import WAREHOUSE
from proxdet.outputs.warehouse.stored import StoredTables, read_warehouse
from proxdet.project import mart_names
from proxdet.settings.schema import OUTPUTS

if TYPE_CHECKING:
    import pandas as pd

    from proxdet.outputs.charts import Figure


class Result(Mapping[str, "pd.DataFrame"]):
    """A build's tables as pandas frames: `result.indices`, or `result["indices"]`.

    It holds its own copy, so it keeps no file open and a later build does not change it.
    """

    def __init__(
        self,
        folder: Path,
        tables: StoredTables,
        views: Views | None,
        outputs: Sequence[str],
        notices: Sequence[str] = (),
    ) -> None:
        self.folder = folder
        self.warehouse = folder / WAREHOUSE
        self.report = folder / REPORT
        self._built_views, self._tables, self._outputs, self._notices = views, tables, outputs, notices

    @cached_property
    def _views(self) -> Views:
        """An earlier release's warehouse gives its tables, but too few for the sentences and charts."""
        if self._built_views is None and (lacking := [name for name in mart_names() if name not in self._tables]):
            version = self._tables["build_info"]["product_version"][0]
            raise ProxdetError(
                f"{self.warehouse} was built by proxdet {version}, and lacks tables that this needs, such as "
                f"{lacking[0]}. Build it again, with `proxdet build` and the same inputs."
            )
        return self._built_views or Views(self._tables)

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

    def _repr_html_(self) -> str:
        """What a notebook shows: the finding and its chart."""
        tables = f"<details><summary>{len(self)} tables</summary>{escape(', '.join(self))}</details>"
        try:
            finding, names = finding_text(self._views), self.figures
        except ProxdetError as error:
            return f"<p>{escape(str(error))}</p>{tables}"
        leading = [self.figure(name) for name in ("change", "shares", "regions") if name in names][:1]
        charts = "".join(chart._repr_mimebundle_()["text/html"] for chart in leading)
        others = f"<p><small>Figures: {', '.join(names)}.</small></p>" if names else ""
        return f'<p style="max-width: 17cm"><b>{escape(finding)}</b></p>{charts}{others}{tables}'

    def summary(self) -> str:
        """The headline figures, the warnings and the files, as `proxdet build` prints them."""
        earlier = ["\nThe earlier results", *(wrap(notice, "- ") for notice in self._notices)] if self._notices else []
        return "\n".join([summary(self._views, self.folder, self._outputs), *earlier])

    def methods_text(self) -> str:
        """A paragraph for a paper on each survey, by its headline method."""
        headlines = self._views.surveys.select("survey_id", method="headline_method")
        texts = headlines.join(self._views.methods_texts, on=["survey_id", "method"], maintain_order="left")
        return "\n\n".join(texts["text"].list.join(" "))

    @property
    def figures(self) -> list[str]:
        """The names of the charts that have something to show, for the survey that the report opens on."""
        from proxdet.outputs.charts import figure_names

        return figure_names(self._views)

    def figure(
        self, name: str, survey: str | None = None, method: str | None = None, area: str | None = None, **options: Any
    ) -> "Figure":
        """A chart that shows in a notebook, and has `.save(path)` for PNG, SVG and PDF."""
        from proxdet.outputs.charts import figure

        return figure(self._views, name, survey, method, area, **options)

    def paper(self, to: str | Path | None = None, survey: str | None = None, method: str | None = None) -> Path:
        """Write the manuscript and its figures, in the folder `paper` or in `to`, and give the manuscript's path.

        It covers one survey, named by its id or its country, and that survey's earlier rounds.
        Raises ProxdetError where a manuscript or figures are there already.
        """
        return self._paper(to, survey, method)[0]

    def _paper(self, to: str | Path | None, survey: str | None, method: str | None) -> tuple[Path, str]:
        from proxdet.outputs.paper.placing import announcement, write_paper
        from proxdet.outputs.paper.scope import Scope

        scope, place = Scope(self._views, survey, method), Path(to or self.folder / "paper").expanduser().absolute()
        return write_paper(scope, place), announcement(scope, place)


def open_result(folder: str | Path = "out") -> Result:
    """An earlier build, from the warehouse in its folder, or from a DuckDB file of any name that `dbt build` wrote."""
    path = Path(folder).expanduser().absolute()
    warehouse = path if path.is_file() else path / WAREHOUSE
    outputs = [name for name in OUTPUTS if (warehouse.parent / result_names([name])[0]).exists()]
    result = Result(warehouse.parent, read_warehouse(warehouse), None, outputs)
    result.warehouse = warehouse
    return result


def paper_command(out: str, to: str | None, survey: str | None, method: str | None) -> str:
    """`proxdet paper`. Gives what it prints."""
    return open_result(out)._paper(to, survey, method)[1]
