-- Each table's effectiveness for each contraceptive and age group (0 stands for all ages).
-- A row for the age group wins over the row for all ages, and a contraceptive without a row counts as `other`,
-- or either kind of sterilization as `sterilization`.
-- The studies' own figures take fixed copies of the tables, which come last.
with listed as (
    select * from {{ ref('proxdet', 'effectiveness') }}
    union all by name
    select * from {{ proxdet.input_table('custom_effectiveness') }}
    union all by name
    select * replace (effectiveness_table || ' as published' as effectiveness_table), true as is_of_study
    from {{ ref('proxdet', 'study_effectiveness') }}
),

ages as (
    select age_group, age_position from {{ ref('proxdet', 'fecundity') }}
    union all
    select 'all' as age_group, 0 as age_position
)

select
    listed.effectiveness_table,
    contraceptives.contraceptive,
    ages.age_position,
    dense_rank() over (order by listed.is_of_study nulls first, listed.effectiveness_table) as table_position,
    first(
        listed.effectiveness order by
            listed.contraceptive != contraceptives.contraceptive,
            listed.contraceptive = 'other',
            listed.age_group = 'all'
    ) as effectiveness,
    coalesce(listed.is_of_study, false) as is_of_study
from {{ ref('proxdet', 'contraceptives') }} as contraceptives
cross join ages
inner join listed
    on
        listed.contraceptive in (
            contraceptives.contraceptive, regexp_extract(contraceptives.contraceptive, 'sterilization$'), 'other'
        )
        and listed.age_group in (ages.age_group, 'all')
group by listed.effectiveness_table, listed.is_of_study, contraceptives.contraceptive, ages.age_position
