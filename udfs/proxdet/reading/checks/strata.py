"""The strata of the jackknife: each cluster is in one, and each has at least two clusters."""

import polars as pl

from proxdet.errors import ProxdetError
from proxdet.reading.findings import FindingsAnd, warning
from proxdet.reading.survey import Survey

_CLUSTER, _STRATUM = pl.col("cluster_key"), pl.col("stratum_key")


def _joined(sizes: list[int]) -> list[int]:
    """The place of each stratum once one of a single cluster has joined the next, or if it is last the one before."""
    places, place, clusters = [], 0, 0
    for size in sizes:
        places.append(place)
        clusters += size
        if clusters > 1:
            place, clusters = place + 1, 0
    return [min(own, max(place - 1, 0)) for own in places]


def _refuse_strays(clusters: pl.DataFrame, women: pl.DataFrame, survey: Survey) -> None:
    strata, name = survey.description.strata, survey.name("cluster")
    if split := clusters.filter(pl.col("strata") > 1).height:
        advice = (
            f"If the clusters' numbers start again in each stratum, set `cluster: [{strata}, {name}]`. If not, "
            "correct the strata, or name other columns under `strata`."
        )
        raise ProxdetError(
            f"{survey.file}: {split:,} of the clusters ({name}) lie in more than one stratum ({strata}), and a "
            f"cluster can be in only one. {advice}".replace("+", ", ")
        )
    if blank := women.join(clusters.filter(strata=0), on="cluster_key", how="semi").height:
        raise ProxdetError(
            f"{survey.file}: {blank:,} women are in clusters that have no stratum ({strata}). Fill it in, or name "
            "other columns under `strata` in a config file."
        )


def with_strata(women: pl.DataFrame, survey: Survey) -> FindingsAnd[pl.DataFrame]:
    """Strata get keys from 1, and the clusters of each get keys that follow one another."""
    if not survey.description.strata:
        return women
    clusters = women.group_by(_CLUSTER).agg(_STRATUM.min(), strata=_STRATUM.drop_nulls().n_unique())
    _refuse_strays(clusters, women, survey)
    sizes = clusters.group_by(_STRATUM).len().sort(_STRATUM)
    places = _joined(sizes["len"].to_list())
    if alone := sizes.filter(len=1).height:
        message = (
            f"{alone:,} of the {sizes.height:,} strata ({survey.description.strata}) "
            f"{'has' if alone == 1 else 'have'} one cluster, which gives no variance. Such a stratum joins the next, "
            "or if it is the last the one before."
        )
        yield warning("single_cluster_strata", message, alone)
    keys = clusters.with_columns(_STRATUM.replace_strict(sizes["stratum_key"], places, return_dtype=pl.Int32) + 1)
    keys = keys.sort(_STRATUM, _CLUSTER).select(_CLUSTER, _STRATUM, in_order=pl.int_range(1, pl.len() + 1))
    women = women.drop("stratum_key").join(keys, on="cluster_key", how="left", maintain_order="left")
    return women.with_columns(cluster_key=pl.col("in_order").cast(pl.Int32)).drop("in_order")
