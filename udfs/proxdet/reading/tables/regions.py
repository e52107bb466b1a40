"""Which of a download's regions are its survey's own.

For the sake of trends, DHS lists former regions and zones beside them. Dots show that a label lies within the one above
it, and LevelRank is 1 for the survey's regions, 2 for the areas within them, and blank for the others.
"""

from collections import Counter
from collections.abc import Iterable
from itertools import takewhile

from proxdet.reading.common.places import standard_region, tabled_region
from proxdet.reading.draft import Draft
from proxdet.reading.tables.downloads import Characteristic
from proxdet.reading.tables.populations import Population


def _name(region: Characteristic) -> str:
    return region.label.lstrip(". ")


def _depth(region: Characteristic) -> int:
    return len(region.label) - len(region.label.lstrip("."))


def _ranks(regions: list[Characteristic]) -> list[int | None]:
    """Without LevelRank, a label with two or more within it is taken for a former region or a zone."""
    if ranked := {region.label: region.rank for region in regions if region.rank}:
        return [region.rank or ranked.get(region.label) for region in regions]
    inside = (
        list(takewhile(lambda other, own=region: _depth(other) > _depth(own), regions[place + 1 :]))  # type: ignore[misc]
        for place, region in enumerate(regions)
    )
    return [1 if len(parts) < 2 else None for parts in inside]


def place_regions(listed: Iterable[Characteristic], draft: Draft) -> dict[Characteristic, Population]:
    """The population of each region that counts, given in the order of the download."""
    regions, country, nation = list(dict.fromkeys(listed)), draft.description.country, draft.description.nation
    ranks = dict(zip(regions, _ranks(regions), strict=True))
    top = min(filter(None, ranks.values()), default=1)
    names = {r: standard_region(country, _name(r)) or tabled_region(country, _name(r)) or _name(r) for r in regions}
    # Two territories that we join have a label that joins them too. Without it, each keeps its own name.
    sharing = Counter(name for name, _ in {(names[r], _name(r)) for r in regions if ranks[r] == top})
    for name in (name for name, count in sharing.items() if count > 1):
        members = [region for region in regions if names[region] == name]
        if any(ranks[region] is None for region in members):
            ranks |= {region: None if ranks[region] else top for region in members}
        else:
            names |= {region: _name(region) for region in members}

    placed, parent = {}, nation
    for region in regions:
        if ranks[region] == top:
            placed[region], parent = Population("region", names[region], nation, "total", "all"), names[region]
            if tabled_region(country, _name(region)) == names[region]:
                draft.note("region_renamed", f"{_name(region)} is shown as {names[region]}.")
        elif ranks[region]:
            # Only dots show which region an area lies in.
            placed[region] = Population("district", _name(region), parent if _depth(region) else nation, "total", "all")
    if left := list(dict.fromkeys(_name(region) for region in regions if region not in placed)):
        message = f"These overlap the survey's own regions, and were passed over: {'; '.join(left)}."
        draft.note("region_passed_over", message)
    return placed
