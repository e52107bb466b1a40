-- The counts that stay fixed across replicates, for every population with women and every age group, empty ones too.
{% set counts = {
    'women_unweighted': 'is_current', 'married_unweighted': 'counts_as_married',
    'mothers_unweighted': 'counts_as_mother', 'longest_unweighted': 'has_longest',
    'months_unweighted': 'round(12 * years_lived)', 'ever_married': 'weight * is_ever_married',
} %}
with by_profile as (
    select
        profile,
        {%- for name, term in counts.items() %}
            sum({{ term }})::double as {{ name }},
        {%- endfor %}
        age_position
    from {{ ref('proxdet', 'int_woman_ages') }}
    group by all
),

by_slice as (
    select
        memberships.slice_key,
        {%- for name in counts %}
            sum({{ name }}) as {{ name }},
        {%- endfor %}
        age_position
    from by_profile
    inner join {{ ref('proxdet', 'int_memberships') }} as memberships on by_profile.profile = memberships.profile
    group by all
),

by_population as (
    select
        slices.population_key,
        {%- for name in counts %}
            sum({{ name }}) as {{ name }},
        {%- endfor %}
        age_position
    from by_slice
    inner join {{ ref('proxdet', 'int_slices') }} as slices on by_slice.slice_key = slices.slice_key
    group by all
),

sums as (
    select population_key, unnest(age_sums, recursive := true) from {{ ref('proxdet', 'int_population_sums') }}
)

select
    populations.population_key,
    {%- for name in counts %}
        coalesce(by_population.{{ name }}, 0) as {{ name }},
    {%- endfor %}
    {%- for name in ['women', 'asked_union', 'births', 'woman_years', 'asked_need'] %}
        coalesce(sums.{{ name }}, 0) as {{ name }},
    {%- endfor %}
    ages.age_position,
    ages.age_group,
    ages.pooled_age_group
from {{ ref('proxdet', 'int_population_sums') }} as populations
cross join {{ ref('proxdet', 'fecundity') }} as ages
left join by_population
    on populations.population_key = by_population.population_key and ages.age_position = by_population.age_position
left join sums on populations.population_key = sums.population_key and ages.age_position = sums.place
