{% set measures = proxdet.measures_with_errors() %}
with estimates as (
    select * from {{ ref('int_estimates') }}
),

variances as (
    select
        replicates.population_key,
        replicates.method_key,
        count(*) as clusters,
        {%- for measure in measures %}
            {{ proxdet.jackknife_variance('replicates.' ~ measure, 'estimates.' ~ measure) }} as {{ measure }},
        {%- endfor %}
        bool_or(replicates.empty_age_groups > estimates.empty_age_groups) as loses_an_age_group
    from {{ ref('int_replicates') }} as replicates
    inner join estimates
        on replicates.population_key = estimates.population_key and replicates.method_key = estimates.method_key
    group by replicates.population_key, replicates.method_key
),

errors as (
    select
        estimates.*,
        variances.clusters,
        variances.loses_an_age_group,
        unnest([
            {%- for measure, highest in measures.items() %}
                {
                    'place': {{ loop.index }}, 'measure': '{{ measure }}', 'highest': {{ highest or 'null' }},
                    'estimate': estimates.{{ measure }}, 'standard_error': sqrt(variances.{{ measure }})
                }{{ ',' if not loop.last }}
            {%- endfor %}
        ], recursive := true)
    from variances
    inner join estimates
        on variances.population_key = estimates.population_key and variances.method_key = estimates.method_key
),

-- Where benchmarks/coverage.py finds that intervals hold the true value too seldom.
with_caveats as (
    select
        *,
        case
            when
                infecundability in ('median_insusceptible', 'breastfeeding')
                and measure in ('ci', 'infecundable_months', 'share_infecundability')
                then 'the interval of Ci is rough, since it rests on a median'
            when dimension != 'total' and rate_note is not null and measure in ('ca', 'share_abortion')
                then 'the interval of Ca is too narrow, since the subgroup''s abortion rate is held fixed'
        end as caveat
    from errors
)

select
    {{ proxdet.population_columns() }},
    method,
    measure,
    {{ proxdet.interval_columns('loses_an_age_group', 'caveat') }}
from with_caveats
where estimate is not null
order by population_key, method_key, place
