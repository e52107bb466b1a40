"""What a cluster is, where the file's numbers leave that open."""

import polars as pl

from proxdet.reading.findings import FindingsAnd, note, warning
from proxdet.reading.survey import Survey


def _start_again(women: pl.DataFrame) -> bool:
    """Whether most of some region's numbers are another's too. A few that are would be slips."""
    pairs = women.select("region", "cluster_key").drop_nulls().unique()
    shared = pairs.with_columns(is_shared=pl.len().over("cluster_key") > 1).group_by("region")
    counts = shared.agg(pl.len(), pl.sum("is_shared"))
    return bool(((counts["is_shared"] > 1) & (2 * counts["is_shared"] > counts["len"])).any())


def dense_clusters(women: pl.DataFrame, is_users_own: bool, survey: Survey) -> FindingsAnd[pl.DataFrame]:
    """Keys from 1. Women without a cluster share one. Clusters that the user has defined stand as they are."""
    name, key = survey.name("cluster"), pl.col("cluster_key")
    if gaps := women["cluster_key"].null_count():
        message = (
            f"{gaps:,} women have no cluster ({name}) and count as one cluster. Standard errors need the "
            "clusters: export that variable, or set `cluster` in a config file."
        )
        yield warning("missing_cluster", message, gaps)
    spans = women.select(((pl.min("region") != pl.max("region")).over(key) & key.is_not_null()).sum()).item()
    if spans and not is_users_own and _start_again(women):
        message = f"The numbers of {name} start again in each region, so a cluster is the pair of region and number."
        yield note("cluster_variable", message)
        key = key.cast(pl.Int64) + (pl.col("region").cast(pl.Int64).fill_null(-1) + 1) * key.max()
    elif spans:
        message = (
            f"{spans:,} women are in clusters whose number occurs in several regions. National standard errors treat "
            f"each as one cluster. If they are not, set `cluster: [{survey.name('region')}, {name}]`."
        )
        yield warning("cluster_spans_regions", message, spans)
    return women.with_columns(cluster_key=key.fill_null(0).rank("dense").cast(pl.Int32))
