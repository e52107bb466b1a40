"""Names for a survey's regions and districts, and for the categories of the variables that a user names."""

import re
from collections import Counter
from collections.abc import Container, Iterable

import polars as pl

from proxdet.project import seed_row
from proxdet.reading.common.picked import regions_left_out
from proxdet.reading.common.places import has_standard_regions, region_by_code, standard_region
from proxdet.reading.common.pooled import picks_a_sample
from proxdet.reading.decoding.categories import Categories, Category, read_categories
from proxdet.reading.decoding.columns import Columns
from proxdet.reading.draft import Draft
from proxdet.reading.formats.names import plain_words, tidy, variable_name
from proxdet.settings import limits

# Labels that stand for no place.
_NO_REGION = (
    r"missing|don.?t know|^dk\b|refus|inconsistent|de ?jure|visitor|abroad|unknown|unspecified|undetermined|"
    r"^niu\b|^(n.?a|none|blank|total)$|^other|^autre|^otr[oa]|"
    r"\bnot (stated|applicable|asked|in universe|known|reported|specified|ascertained|answered|available|recorded)|"
    r"\bno[nt]?.?(label|answer|respon|repon|reply|data|sabe|aplica|declar|especific|precis)|"
    r"manquant|incoherent|^nsp\b|ne sait|nao sabe|\b(sans|sin|sem) (rep|resp|dato|inform)|ignorado"
)
# Codes that stand for no place in any language, unless the regions' own numbers run up to them.
_FILLER = re.compile(r"9*[89]|9+[67]|88+|-\d+|\.\w")
_PRIVATE = ("woman_id", "cluster", "weight", "interview_date", "date_of_birth", "date")


def _distinct_names(categories: list[Category], names: list[str], within: list[object]) -> list[str]:
    """Two codes with one label stay two categories, told apart by their codes."""
    keys = [(place, name.casefold()) for place, name in zip(within, names, strict=True)]
    counts = Counter(keys)
    return [
        f"{name} ({category.code:.15g})" if counts[key] > 1 and category.code is not None else name
        for category, name, key in zip(categories, names, keys, strict=True)
    ]


def _record(draft: Draft, variable: str, names: list[str], made_of_codes: Container[str] = ()) -> None:
    draft.add(
        labels=[
            {"variable": variable, "code": code, "label": name, "is_code": name in made_of_codes}
            for code, name in enumerate(names)
        ]
    )


def _unlabelled(categories: list[Category], names: list[str]) -> set[str]:
    return {name for category, name in zip(categories, names, strict=True) if not category.label}


def _fillers(codes: Iterable[object]) -> set[object]:
    texts = {f"{code:.15g}" if isinstance(code, float) else str(code): code for code in codes}
    regular = {text for text in texts if not _FILLER.fullmatch(text)}
    for number in sorted(int(text) for text in texts if text.isdecimal()):
        if str(number - 1) in regular:
            regular.add(str(number))
    return {code for text, code in texts.items() if text not in regular}


def _empty_regions(columns: Columns, name: str, read: Categories) -> int:
    found = {*read.decoded.values, *(value.number for value in read.decoded.values.values())}
    labels = columns.value_labels(name) or columns.text_labels(name)
    no_place = found | _fillers(labels)
    empty = (plain_words(label) for code, label in labels.items() if code not in no_place)
    return sum(not re.search(f"{_NO_REGION}|{columns.no_category}", label) for label in empty)


def _read_regions(columns: Columns, name: str, draft: Draft) -> tuple[pl.Series, list[str]]:
    """A file's own label wins over the seed's code list. Codes that have one standard name become one region."""
    read = read_categories(columns, name, limits.CATEGORIES, "region")
    positions, categories = read.positions, read.listed
    country, recode = draft.description.country, draft.description.recode
    standard = [
        standard_region(country, category.label) if category.label else region_by_code(recode, category.code)
        for category in categories
    ]
    own = [category.label or f"Region {category.name}" for category in categories]
    own = _distinct_names(categories, own, [None] * len(own))
    names = [known or fallback for known, fallback in zip(standard, own, strict=True)]
    if has_standard_regions(country) and (unknown := [place for place, known in enumerate(standard) if not known]):
        message = (
            f"{draft.name('region')} has values that are not on the list of states: "
            f"{', '.join(own[place] for place in unknown[:10])}. "
            "They keep these names, have no zone, and take the nation's abortion rate."
        )
        draft.warn("unknown_region", message, int(positions.is_in(unknown).sum()))
    read.record("region", names)
    labelled = 0 if picks_a_sample(columns.entry) else _empty_regions(columns, name, read)
    draft.set(empty_regions=max(labelled, regions_left_out(columns, name)))
    distinct = list(dict.fromkeys(names))
    _record(draft, "region", distinct, _unlabelled(categories, own))
    draft.add(areas=[(name, None) for name in distinct])
    merged = pl.Series([distinct.index(name) for name in names], dtype=pl.Int32)
    return (merged.gather(positions) if names else positions), distinct


def _read_districts(
    columns: Columns, name: str, regions: pl.Series, region_names: list[str], draft: Draft
) -> pl.Series:
    """A district is a code within a region, since codes and names both recur across regions."""
    read = read_categories(columns, name, limits.DISTRICTS, "district")
    read.record("district", own := [category.label or f"District {category.name}" for category in read.listed])
    women = pl.DataFrame({"region": regions, "position": read.positions})
    pairs = women.drop_nulls().unique().sort("region", "position")
    found = [read.listed[position] for position in pairs["position"]]
    names = _distinct_names(found, [own[position] for position in pairs["position"]], list(pairs["region"]))
    _record(draft, "district", names, _unlabelled(found, names))
    draft.add(areas=[(district, region_names[region]) for district, region in zip(names, pairs["region"], strict=True)])
    joined = women.join(pairs.with_row_index("district"), on=["region", "position"], how="left", maintain_order="left")
    return joined["district"].cast(pl.Int32)


def _private_columns(columns: Columns, draft: Draft) -> set[str]:
    """Identifiers, dates and weights stay out of the codebook, even if `by` names one."""
    ours = {draft.setting_name(name) for name in _PRIVATE} | set(_PRIVATE)
    headings = (columns.heading(part) for name in ours for part in columns.parts(name))
    return set(map(variable_name, (*headings, *columns.entry.cluster, *columns.identifiers)))


def read_subgroups(columns: Columns, name: str, variable: str, draft: Draft) -> pl.Series:
    """Each woman's place among the survey's labels of `variable`."""
    read = read_categories(columns, name, limits.CATEGORIES)
    names = _distinct_names(read.listed, [category.name for category in read.listed], [None] * len(read.listed))
    _record(draft, variable, names, _unlabelled(read.listed, names))
    if variable_name(columns.heading(name)) not in _private_columns(columns, draft):
        read.record(name, names)
    return read.positions


def _read_dimension(columns: Columns, name: str, draft: Draft) -> pl.Expr:
    if name in columns and (positions := read_subgroups(columns, name, f"by:{name}", draft)).count():
        if label := tidy(columns.label(name)) or seed_row("dhs_dimensions", "variable", name).get("label"):
            draft.add(labels=[{"variable": f"dimension:{name}", "label": label}])
        return pl.lit(positions)
    message = f"{name}, named under `by`, is absent or empty in this survey, which so has no such subgroups."
    draft.warn("missing_variable", message)
    return pl.lit(None, pl.Int32)


def read_groups(
    columns: Columns, region: str, district: str | None, by: list[str], draft: Draft
) -> dict[str, pl.Series | pl.Expr]:
    """The layer's region, district and by_codes, as far as the file has the columns named."""
    groups: dict[str, pl.Series | pl.Expr] = {}
    if region in columns:
        groups["region"], names = regions = _read_regions(columns, region, draft)
        if district and district in columns:
            groups["district"] = _read_districts(columns, district, regions[0], names, draft)
    elif district and district in columns:
        message = f"{district} is not used, since districts lie within regions and the file has no {region}."
        draft.warn("missing_variable", f"{message} To take them as regions, map {region} to them under `columns`.")
    if by:
        groups["by_codes"] = pl.concat_list(_read_dimension(columns, name, draft) for name in by)
    return groups
