"""What one manuscript is about: a survey, its earlier rounds and one method, and the rows of the views for them."""

from collections.abc import Iterable, Iterator, Mapping
from functools import cached_property

import polars as pl

from proxdet.errors import ProxdetError, Row, did_you_mean
from proxdet.outputs.content.differences import ROUNDS
from proxdet.outputs.content.selection import rounds_of
from proxdet.outputs.content.views import Views
from proxdet.outputs.content.wording import listing, population_name

_IS_TOTAL, _IS_NATIONAL = pl.col("dimension") == "total", pl.col("area_level") == "national"
# The flags that give an outside abortion rate. The methods section has them, so the tables' notes do not.
RATE_FLAGS = ("ca_from_rate", "rate_range")
RATES = "Outside abortion rates are given under Data and methods."


def _chosen_survey(views: Views, name: str | None) -> Row:
    """By its id, or its country's newest. With no name, the one that the report opens on."""
    surveys = views.surveys.to_dicts()
    if name is None:
        return surveys[0]
    fields = ("survey_id", "covers", "country_name", "country")
    found = [row for row in surveys if row["survey_id"] == name]
    found += [row for field in fields for row in surveys if (row[field] or "").casefold() == name.casefold()]
    if not found:
        names = (row[field] for field in fields[:2] for row in surveys)
        raise ProxdetError(f"This build has no survey or country {name!r}. {did_you_mean(name, names)}")
    return found[0]


def _rounds_up_to(views: Views, latest: Row) -> list[Row]:
    """Oldest first: those that the build compares it with, and any other earlier survey of the same population."""
    changes = views.tables["comparisons"].filter(pl.col("kind").is_in(ROUNDS))
    pairs = changes.select("survey_id", "base_survey_id").unique().rows()
    surveys, ids = views.surveys.sort("year", "survey_id", descending=True).to_dicts(), {latest["survey_id"]}
    with_nation = set(views.tables["population_inputs"].filter(_IS_NATIONAL, _IS_TOTAL)["survey_id"])
    series = set(rounds_of(views.surveys, latest["survey_id"])["survey_id"])
    for survey in surveys:
        is_earlier = (
            {survey["survey_id"], latest["survey_id"]} <= with_nation
            and survey["survey_id"] in series
            and 0 < (survey["year"] or 0) < (latest["year"] or 0)
        )
        if is_earlier or any((later, survey["survey_id"]) in pairs for later in ids):
            ids.add(survey["survey_id"])
    return [survey for survey in reversed(surveys) if survey["survey_id"] in ids]


def _chosen_method(views: Views, survey: Row, name: str | None) -> Row:
    """The headline method, unless only others can compare the survey with an earlier round."""
    survey_id, headline = survey["survey_id"], survey["headline_method"]
    if name is None:
        changes = views.tables["comparisons"].filter(pl.col("kind").is_in(ROUNDS), survey_id=survey_id)
        able = [method for method in views.methods if method in set(changes["method"])]
        able.sort(key=lambda method: (method != headline, views.methods[method]["abortion"] != "rate"))
        return views.methods[able[0] if able else headline]
    if name not in views.methods:
        raise ProxdetError(f"This build has no method {name!r}. {did_you_mean(name, views.methods)}")
    usable = [method for method in views.methods if (survey_id, method) in views.that_ran or method == headline]
    if name not in usable:
        raise ProxdetError(f"{survey['label']} has no results by the method {name}. Choose from: {', '.join(usable)}.")
    return views.methods[name]


class _OfSurveys(Mapping[str, pl.DataFrame]):
    """The marts without the rows of any other survey, so that no table or figure can show one."""

    def __init__(self, tables: Mapping[str, pl.DataFrame], ids: list[str]) -> None:
        self._tables, self._ids, self._kept = tables, ids, dict[str, pl.DataFrame]()

    def __getitem__(self, name: str) -> pl.DataFrame:
        if name not in self._kept:
            table = self._tables[name]
            keys = [key for key in ("survey_id", "base_survey_id", "earlier_survey_id") if key in table]
            self._kept[name] = table.filter(True, *(pl.col(key).is_in(self._ids) for key in keys))
        return self._kept[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._tables)

    def __len__(self) -> int:
        return len(self._tables)


class Scope:
    def __init__(self, views: Views, survey: str | None = None, method: str | None = None) -> None:
        self.latest = _chosen_survey(views, survey)
        self.rounds = _rounds_up_to(views, self.latest)
        self.method = _chosen_method(views, self.latest, method)
        self.ids = [survey["survey_id"] for survey in self.rounds]
        self.views = Views(_OfSurveys(views.tables, self.ids))
        self.other_surveys = views.surveys.height - len(self.ids)
        self.is_simulated = any(survey["source"] == "simulated" for survey in self.rounds)
        # Each round's name in a heading or a sentence: its years, where they tell it from the others.
        years = [survey["fieldwork"] for survey in self.rounds]
        self.when: dict[str, str] = {
            name: year if year and years.count(year) == 1 else f"{year} ({name})" if year else name
            for name, year in zip(self.ids, years, strict=True)
        }

    def by_method(self, table: pl.DataFrame) -> pl.DataFrame:
        return table.filter(method=self.method["method"])

    def in_rounds(self, survey_ids: Iterable[str]) -> str:
        chosen = set(survey_ids)
        return listing(self.when[name] for name in self.ids if name in chosen)

    @cached_property
    def sampled(self) -> list[Row]:
        """The rounds that have sampling errors."""
        ids = set(self.views.tables["uncertainty"].drop_nulls("standard_error")["survey_id"])
        return [survey for survey in self.rounds if survey["survey_id"] in ids]

    @cached_property
    def firsts(self) -> dict[str, Row]:
        """Each round's first population."""
        rows = {row["survey_id"]: row for row in self.by_method(self.views.totals).iter_rows(named=True)}
        return {name: rows[name] for name in self.ids if name in rows}

    @cached_property
    def totals(self) -> list[Row]:
        """The population that stands for the latest survey, in each round that has it. Of many regions, none does."""
        last = self.firsts[self.latest["survey_id"]]
        if last["is_nation"]:
            return [row for row in self.firsts.values() if row["is_nation"]]
        same = self.by_method(self.views.estimates).filter(
            **{key: last[key] for key in ("area", "dimension", "category")}
        )
        rows = {row["survey_id"]: row for row in same.iter_rows(named=True)}
        return [rows[name] for name in self.ids if name in rows] if last["populations"] == 1 else []

    @cached_property
    def place(self) -> str:
        name = population_name(self.totals[-1]) if self.totals else self.latest["covers"]
        return str(name).replace("Whole survey", "the surveyed population")

    def setting(self, survey_ids: Iterable[str]) -> str:
        """The end of a title, as in "Kenya, 2005 to 2015"."""
        chosen = set(survey_ids)
        dated = [self.when[row["survey_id"]] for row in self.rounds if row["survey_id"] in chosen and row["fieldwork"]]
        years = " to ".join(dict.fromkeys([*dated[:1], *dated[-1:]]))
        return self.place + (f", {years}" if years else "") + (" (simulated data)" if self.is_simulated else "")

    def setting_of(self, rows: Iterable[Row]) -> str:
        return self.setting(row[side] for row in rows for side in ("survey_id", "base_survey_id") if side in row)

    @cached_property
    def breakdown(self) -> list[Row]:
        """The latest survey's total, regions and national subgroups; or whatever a table has in their place."""
        rows = self.by_method(self.views.estimates).filter(survey_id=self.latest["survey_id"])
        usual = rows.filter(_IS_NATIONAL | (_IS_TOTAL & (pl.col("area_level") == "region")))
        shown = usual if usual.height > 1 else rows
        return shown.sort(~_IS_TOTAL, maintain_order=True).to_dicts() if shown.height > 1 else []

    @cached_property
    def populations(self) -> list[Row]:
        """All that have a row or a column of their own."""
        return list({row["population_id"]: row for row in (*self.totals, *self.breakdown)}.values())

    @cached_property
    def _changes(self) -> pl.DataFrame:
        return self.by_method(self.views.compared.of_areas)

    @cached_property
    def changes(self) -> list[Row]:
        """The total's: from each round to the next, and last the whole period."""
        rows = self._changes.filter(pl.col("population_id").is_in([row["population_id"] for row in self.totals]))
        is_step = pl.col("kind") == "previous_round"
        order = pl.col("survey_id").replace_strict(self.ids, range(len(self.ids)), return_dtype=pl.Int64)
        return rows.filter(is_step | (order == order.max())).sort(~is_step, order).to_dicts()

    @cached_property
    def area_changes(self) -> list[Row]:
        """Each other area's longest."""
        areas = [row["population_id"] for row in self.breakdown if row not in self.totals[-1:]]
        taken = {row["population_id"] for row in self.changes}
        rows = self._changes.unique("population_id", keep="first").rows_by_key(
            "population_id", named=True, include_key=True
        )
        return [rows[name][0] for name in areas if name in rows and name not in taken]

    @cached_property
    def differentials(self) -> list[list[Row]]:
        """For each pair of groups, its rounds from the oldest: the nation's pairs, then those asked for."""
        compared, pairs = self.views.compared, dict[tuple[object, ...], dict[str, Row]]()
        for table in (compared.ends.filter(_IS_NATIONAL), compared.asked):
            for row in self.by_method(table).iter_rows(named=True):
                sides = (
                    row[f"{side}{name}"]
                    for side in ("", "base_")
                    for name in ("area", "region", "dimension", "category")
                )
                across = row["whose"] if row["survey_id"] != row["base_survey_id"] else None
                pairs.setdefault((*sides, across), {}).setdefault(row["survey_id"], row)
        return [[rows[name] for name in self.ids if name in rows] for rows in pairs.values()]

    def gap_changes(self, gap: Row) -> list[Row]:
        """Of one differential, since the first round and the previous one."""
        sides = {name: gap[name] for name in ("population_id", "base_population_id")}
        rows = self.by_method(self.views.compared.gap_changes).filter(**sides).to_dicts()
        return [row for name in self.ids for row in rows if row["earlier_survey_id"] == name]

    @cached_property
    def leading_pairs(self) -> list[Row]:
        """Those that are shown by every method."""
        pairs = (*self.changes, *(rounds[-1] for rounds in self.differentials))
        return [row for row in pairs if row["reliability"] != "suppress"]

    @cached_property
    def flags(self) -> pl.DataFrame:
        """Of the rounds, by the method."""
        applies = pl.col("method").is_null() | (pl.col("method") == self.method["method"])
        return self.views.tables["flags"].filter(applies)

    @cached_property
    def _rates(self) -> tuple[str, ...]:
        flags = self.views.tables["flags"].filter(pl.col("code").is_in(RATE_FLAGS))
        return tuple(flags["message"].unique().str.to_lowercase())

    def gives_rate(self, note: str) -> bool:
        """Whatever heads it, such as an area's name."""
        return note.lower().endswith(self._rates)

    def notes(self, row: Row) -> list[str]:
        """What qualifies a row, but for the abortion rate."""
        # The notes on a term's sign come first, and each has a brief.
        notes, on_sign = row.get("method_notes") or [], len(row.get("method_briefs") or [])
        on_size = ["the size of at least one contribution depends on the method"] if notes[on_sign:] else []
        messages = (*notes[:on_sign], *on_size, *(row["messages"] or []))
        return [message for message in dict.fromkeys(messages) if not self.gives_rate(message)]
