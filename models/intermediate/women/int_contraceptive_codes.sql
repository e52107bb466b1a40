-- What each survey's contraceptive codes mean. Codes up to 15 are stable; from 16 up the file's label decides.
with codes as (
    select distinct
        survey_id,
        contraceptive_code
    from {{ ref('stg_women') }}
    where contraceptive_code is not null
),

labels as (
    select * from {{ proxdet.input_table('labels') }}
    where variable = 'v312'
)

select
    codes.survey_id,
    codes.contraceptive_code,
    coalesce(min(contraceptives.contraceptive), 'other') as contraceptive
from codes
inner join {{ ref('stg_surveys') }} as surveys on codes.survey_id = surveys.survey_id
left join labels on codes.survey_id = labels.survey_id and codes.contraceptive_code = labels.code
left join {{ ref('contraceptives') }} as contraceptives
    on case
        when codes.contraceptive_code < 16 then codes.contraceptive_code = contraceptives.code
        when labels.label is not null then regexp_matches(lower(labels.label), contraceptives.label_pattern)
        else codes.contraceptive_code = surveys.standard_days_code and contraceptives.contraceptive = 'standard_days'
    end
group by codes.survey_id, codes.contraceptive_code
