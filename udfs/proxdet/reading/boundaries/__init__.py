"""The user's borders, for maps."""

from typing import TYPE_CHECKING

from proxdet.settings.schema import Settings

if TYPE_CHECKING:
    from proxdet.reading.boundaries.read_boundaries import Boundaries


def boundaries_of(settings: Settings) -> "Boundaries | None":
    """The libraries of geometry are imported only for a build that has boundaries."""
    if not settings.boundaries:
        return None
    from proxdet.reading.boundaries.read_boundaries import Boundaries

    return Boundaries(settings)
