-- One row per delivery 0 to 35 months old. Twins are one delivery, and only a woman's last can be in a state.
-- A state is null, for all her deliveries, where the mother was not asked.
with deliveries as (
    select
        woman_key,
        min(months_old) as months_old,
        (months_ago = min(months_ago) over (partition by woman_key))::tinyint as is_last
    from {{ ref('stg_births') }}
    where months_old between 0 and 35
    group by woman_key, months_ago
)

select
    women.cluster_key,
    women.profile,
    women.weight,
    women.all_women_factors,
    deliveries.months_old // 2 + 1 as month_group,
    deliveries.is_last * women.amenorrheic::tinyint as amenorrhea,
    deliveries.is_last * women.abstaining::tinyint as abstinence,
    amenorrhea | abstinence as insusceptible,
    deliveries.is_last * women.breastfeeding::tinyint as breastfeeding
from deliveries
inner join {{ ref('int_women') }} as women on deliveries.woman_key = women.woman_key
order by women.cluster_key
