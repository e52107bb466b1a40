"""Standard errors and the margin of intervals: of each estimate, and of each comparison with a `base_key`.

This is a Python model, and not a UDF, since each batch of clusters needs every population beside it.
udfs/proxdet/model/variance has the method.
"""

from typing import Any

from proxdet.model.bridge.sampling import Sources, sampling_errors


def model(dbt: Any, session: Any) -> Any:
    dbt.config(materialized="table")
    sources = Sources(
        populations=dbt.ref("proxdet", "int_sampled"),
        methods=dbt.ref("proxdet", "stg_methods"),
        comparisons=dbt.ref("proxdet", "int_sampled_pairs"),
        slices=dbt.ref("proxdet", "int_slices"),
        strata=dbt.ref("proxdet", "int_cluster_strata"),
        age_sums=dbt.ref("proxdet", "int_age_sums"),
        exposed_sums=dbt.ref("proxdet", "int_exposed_sums"),
        delivery_sums=dbt.ref("proxdet", "int_delivery_sums"),
    )
    constants, settings = dbt.ref("proxdet", "constants"), dbt.ref("proxdet", "stg_settings")
    ((z,),) = constants.filter("name = 'interval_z'").select("value").fetchall()
    ((threads,),) = settings.select("threads").fetchall()
    return sampling_errors(sources, z, threads)
