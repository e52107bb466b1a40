-- What to tell a user where a method has no value for an index, in the terms of their survey's kind of file.
with needs as (
    select
        methods.survey_id,
        methods.method_key,
        blocks.feeds,
        list_distinct(flatten(list(string_split(blocks.variables, ' ')))) as variables,
        string_agg(blocks.summary_columns, ', and ' order by blocks.rowid) as summary_columns
    from {{ ref('proxdet', 'stg_survey_methods') }} as methods
    inner join {{ ref('proxdet', 'building_blocks') }} as blocks
        on blocks.choice = case blocks.block
            when 'exposure' then methods.exposure
            when 'marital_fertility' then methods.marital_fertility
            when 'contraception' then methods.contraception
            when 'overlap' then methods.overlap
            when 'age_weights' then methods.age_weights
            when 'infecundability' then methods.infecundability
            when 'abortion' then methods.abortion
        end
    group by all
),

absent as (
    select
        surveys.has_women,
        needs.*,
        list_sort([lack.name for lack in surveys.lacks if list_contains(needs.variables, lack.variable)]) as names
    from {{ ref('proxdet', 'stg_surveys') }} as surveys
    inner join needs on surveys.survey_id = needs.survey_id
)

select
    survey_id,
    method_key,
    'no_' || feeds as code,
    case
        when not has_women then 'it needs ' || summary_columns
        when len(names) > 0 then 'the file lacks ' || array_to_string(names, ' and ')
        else 'an input is absent, or there are no births or no women in a union'
    end as detail
from absent
