with methods as (
    select * from {{ ref('proxdet', 'methods') }}
),

picks as (
    select
        method,
        unnest([
            'exposure', 'marital_fertility', 'contraception', 'age_weights', 'infecundability', 'abortion', 'overlap'
        ]) as block,
        unnest([
            coalesce(exposure, 'union'),
            marital_fertility,
            contraception,
            case when contraception = 'classic' then coalesce(age_weights, 'fecundity') else age_weights end,
            infecundability,
            abortion,
            coalesce(overlap, 'none')
        ]) as choice
    from methods
)

select picks.method, picks.block
from picks
left join {{ ref('proxdet', 'building_blocks') }} as blocks
    on picks.block = blocks.block and picks.choice = blocks.choice
where blocks.choice is null
union all
select methods.method, 'effectiveness_table, teen_rule, pool_subgroups or total_fecundity' as block
from methods
left join {{ ref('proxdet', 'effectiveness') }} as listed
    on
        methods.effectiveness_table = listed.effectiveness_table
        and listed.contraceptive = 'other'
        and listed.age_group = 'all'
where
    listed.effectiveness is null
    or methods.teen_rule is null
    or methods.pool_subgroups is null
    or coalesce(methods.total_fecundity, 0) <= 0
