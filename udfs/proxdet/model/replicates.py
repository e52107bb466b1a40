"""Lays a population's sums out as matrices: its estimate, or one jackknife replicate for each cluster listed."""

from collections.abc import Iterator, Mapping

import numpy as np
import pyarrow as pa

from proxdet.model import rates
from proxdet.model.arrow import Positions, list_lengths
from proxdet.model.formulas import Schedules

_GROUPS = {"by_age": rates.AGE_GROUPS, "by_months": rates.MONTH_GROUPS}
_CLUSTER_BITS = 32


def _cells(lists: pa.ListArray) -> tuple[Positions, pa.StructArray]:
    """The cells of all the lists, and the row that each came from."""
    return np.repeat(np.arange(len(lists)), list_lengths(lists)), lists.flatten()


def _keys(rows: Positions, cells: pa.StructArray) -> Positions:
    keys: Positions = rows << _CLUSTER_BITS | cells.field("cluster_key").to_numpy()
    return keys


class _Sums(Mapping[str, Schedules]):
    """Each sum is laid out when first used. Its groups lie in rows of memory, which is quick to reduce over."""

    def __init__(self, totals: pa.ListArray, clusters: pa.ListArray | None, keys: Positions, groups: int) -> None:
        self._shape, self._rows = (groups, len(totals)), keys >> _CLUSTER_BITS
        rows, self._totals = _cells(totals)
        self._total_places = (self._totals.field("place").to_numpy() - 1, rows)
        self._parts = None
        if clusters is not None:
            rows, parts = _cells(clusters)
            part_keys = _keys(rows, parts)
            replicates = np.minimum(np.searchsorted(keys, part_keys), len(keys) - 1)
            # A cluster can have a delivery and yet nobody aged 15 to 49, and so no replicate.
            self._listed = keys[replicates] == part_keys
            self._part_places = ((parts.field("place").to_numpy() - 1) * len(keys) + replicates)[self._listed]
            self._parts = parts
        self._known: dict[str, Schedules] = {}

    def __getitem__(self, name: str) -> Schedules:
        if name not in self._known:
            totals = np.zeros(self._shape)
            totals[self._total_places] = self._totals.field(name).to_numpy()
            sums = totals.take(self._rows, axis=1)
            if self._parts is not None:
                flat, parts = sums.reshape(-1), self._parts.field(name).to_numpy()[self._listed]
                flat[self._part_places] = rates.without_cluster(flat[self._part_places], parts)
            self._known[name] = sums.T
        return self._known[name]

    def __iter__(self) -> Iterator[str]:
        return iter(self._totals.type.names[1:])

    def __len__(self) -> int:
        return len(self._totals.type.names) - 1


def lay_out(totals: pa.StructArray, clusters: pa.StructArray | None = None) -> tuple[Positions, rates.Rates]:
    """The row of `totals` behind each estimate or replicate, in rising order, and the rates of them all."""
    keys = np.arange(len(totals)) << _CLUSTER_BITS
    if clusters is not None:
        lists = clusters.field("by_age")
        keys = np.sort(np.append(_keys(*_cells(lists)), keys[list_lengths(lists) == 0]))
        keys = keys[np.diff(keys, prepend=-1) > 0]
    rows = keys >> _CLUSTER_BITS
    ages, months = (
        _Sums(totals.field(name), None if clusters is None else clusters.field(name), keys, groups)
        for name, groups in _GROUPS.items()
    )
    flags = {
        name: totals.field(name).fill_null(False).to_numpy(zero_copy_only=False)[rows]
        for name in totals.type.names
        if name not in _GROUPS
    }
    return rows, rates.Rates(ages, months, flags)
