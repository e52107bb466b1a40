-- The counts that stay fixed across replicates, for every population and age group, empty ones too.
with counts as (
    select
        memberships.population_key,
        women.age_position,
        count(*) as women_unweighted,
        sum(women.in_union::integer) as married_unweighted,
        sum(women.is_recent_mother::integer) as mothers_unweighted,
        count(women.longest_months) as longest_unweighted,
        sum(women.weight * women.ever_in_union::integer) as ever_married,
        sum(women.weight * women.has_unmet_need::integer) as unmet_need
    from {{ ref('int_women') }} as women
    inner join {{ ref('int_memberships') }} as memberships on women.profile = memberships.profile
    group by all
),

sums as (
    select population_key, unnest(totals.by_age, recursive := true) from {{ ref('int_population_sums') }}
)

select
    populations.population_key,
    ages.age_position,
    ages.age_group,
    ages.pooled_age_group,
    {%- for count in ['women_unweighted', 'married_unweighted', 'mothers_unweighted', 'longest_unweighted'] %}
        coalesce(counts.{{ count }}, 0)::bigint as {{ count }},
    {%- endfor %}
    coalesce(counts.ever_married, 0) as ever_married,
    coalesce(counts.unmet_need, 0) as unmet_need,
    coalesce(sums.women, 0) as women,
    coalesce(sums.married, 0) as married,
    coalesce(sums.births, 0) as births,
    coalesce(sums.woman_years, 0) as woman_years
from {{ ref('int_population_sums') }} as populations
cross join {{ ref('fecundity') }} as ages
left join counts on populations.population_key = counts.population_key and ages.age_position = counts.age_position
left join sums on populations.population_key = sums.population_key and ages.age_position = sums.place
