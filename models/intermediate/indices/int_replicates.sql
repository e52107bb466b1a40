{{ config(materialized='cluster_batches') }}
-- depends_on: {{ ref('stg_settings') }}, {{ ref('int_woman_ages') }}

-- The model without one cluster, for each population, method and cluster. Empty when errors are off.
select
    population_key,
    method_key,
    empty_age_groups::tinyint as empty_age_groups,
    {{ proxdet.measures_with_errors() | join(', ') }},
    {%- for schedule in ['married_by_age', 'cc_by_age', 'ca_at_age', 'ci_by_age'] %}
    case when has_age_errors then {{ schedule }} end as {{ schedule }}{{ ',' if not loop.last }}
    {%- endfor %}
from {{ ref('int_indices') }}
where not is_estimate
