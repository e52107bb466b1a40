-- The mark of each age group, and of each pool of them: the worse of its population's and its own, by DHS's rules.
with counts as (
    select
        populations.population_key,
        populations.reliability,
        populations.has_union,
        unnest([ages.age_group, ages.pooled_age_group]) as age_group,
        counts.married_unweighted,
        counts.months_unweighted
    from {{ ref('proxdet', 'int_population_inputs') }} as populations
    cross join {{ ref('proxdet', 'fecundity') }} as ages
    left join {{ ref('proxdet', 'int_age_counts') }} as counts
        on populations.population_key = counts.population_key and ages.age_position = counts.age_position
),

marks as (
    select
        population_key,
        age_group,
        reliability,
        case
            {%- for mark in ['suppress', 'caution'] %}
                when
                    sum(months_unweighted) < 12 * {{ proxdet.constant('age_' ~ mark ~ '_below_years') }}
                    or has_union and sum(married_unweighted) < {{ proxdet.constant('age_' ~ mark ~ '_below_married') }}
                    then '{{ mark }}'
            {%- endfor %}
        end as own_mark
    from counts
    group by population_key, age_group, reliability, has_union
)

select
    population_key,
    age_group,
    {{ proxdet.worse_reliability('marks.reliability', 'own_mark') }} as reliability,
    {{ proxdet.flags_where({
        'age_too_few_women': "own_mark = 'suppress'", 'age_small_sample': "own_mark = 'caution'",
    }) }} as flags
from marks
