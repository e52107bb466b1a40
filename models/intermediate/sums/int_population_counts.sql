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
)

select
    sums.population_key,
    ages.age_position,
    ages.age_group,
    ages.pooled_age_group,
    {%- for count in ['women_unweighted', 'married_unweighted', 'mothers_unweighted', 'longest_unweighted'] %}
    coalesce(counts.{{ count }}, 0)::bigint as {{ count }},
    {%- endfor %}
    coalesce(counts.ever_married, 0) as ever_married,
    coalesce(counts.unmet_need, 0) as unmet_need,
    sums.women[ages.age_position] as women,
    sums.married[ages.age_position] as married,
    sums.users[ages.age_position] as users,
    sums.births[ages.age_position] as births,
    sums.woman_years[ages.age_position] as woman_years
from {{ ref('int_population_sums') }} as sums
cross join {{ ref('fecundity') }} as ages
left join counts on sums.population_key = counts.population_key and ages.age_position = counts.age_position
