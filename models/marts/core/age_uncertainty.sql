{% set measures = {
    'cm': ('cm', 1), 'cc': ('cc', 1), 'ca': ('ca', 1), 'ci': ('ci', 1),
    'share_marriage': ('share_marriage_pct', 100), 'share_contraception': ('share_contraception_pct', 100),
    'share_abortion': ('share_abortion_pct', 100), 'share_infecundability': ('share_infecundability_pct', 100),
} %}
with estimates as (
    select
        runs.population_key,
        runs.method_key,
        fecundity.age_position,
        ages.*
    from {{ ref('age_indices') }} as ages
    inner join {{ ref('int_estimates') }} as runs
        on ages.population_id = runs.population_id and ages.method = runs.method
    inner join {{ ref('fecundity') }} as fecundity on ages.age_group = fecundity.age_group
),

schedules as (
    select population_key, method_key, unnest(ages, max_depth := 2) from {{ ref('int_replicates') }}
),

replicates as (
    select
        population_key,
        method_key,
        generate_subscripts(cc_by_age, 1) as age_position,
        unnest(married_by_age) as cm,
        unnest(cc_by_age) as cc,
        unnest(ca_by_age) as ca,
        unnest(ci_by_age) as ci
    from schedules
),

shares as (
    select
        {%- for determinant in proxdet.determinants() %}
            four_shares[{{ loop.index }}] as share_{{ determinant }}_pct,
        {%- endfor %}
        *
    from (select *, log_shares(cm, cc, ca, ci) as four_shares from replicates) as listed
),

variances as (
    select
        population_key,
        method_key,
        age_position,
        {%- for measure, (column, highest) in measures.items() %}
            {{ proxdet.jackknife_variance('shares.' ~ column, 'estimates.' ~ column) }} as variance_{{ measure }},
        {%- endfor %}
        count(*) as clusters
    from shares
    inner join estimates using (population_key, method_key, age_position)
    group by population_key, method_key, age_position
),

errors as (
    select
        *,
        unnest([
            {%- for measure, (column, highest) in measures.items() %}
                {
                    'place': {{ loop.index }}, 'measure': '{{ measure }}', 'highest': {{ highest }},
                    'estimate': {{ column }}, 'standard_error': sqrt(variance_{{ measure }})
                }{{ ',' if not loop.last }}
            {%- endfor %}
        ], recursive := true)
    from variances
    inner join estimates using (population_key, method_key, age_position)
)

select
    {{ proxdet.population_columns() }},
    method,
    age_group,
    measure,
    {{ proxdet.interval_columns() }}
from errors
where estimate is not null
order by population_key, method_key, age_position, place
