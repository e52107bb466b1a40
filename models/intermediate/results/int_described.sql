-- Each population's rates, with the notes that touch all its figures.
with notes as (
    select population_key, string_agg(message, '; ' order by position) as notes
    from {{ ref('proxdet', 'int_flags') }}
    where method_key is null
    group by population_key
)

select *
from {{ ref('proxdet', 'int_population_inputs') }}
left join notes using (population_key)
