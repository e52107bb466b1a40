{% set states = {'amenorrhea': 'amenorrheic', 'abstinence': 'abstaining', 'breastfeeding': 'breastfeeding'} %}

-- For each survey, the questions that women outside a union are seen to have been asked, and those that they were not,
-- each with the kind of woman: "amenorrhea never". A skipped woman counts as "no", so a skip shows as nobody's yes.
with kinds as (
    select
        survey_id,
        case when in_union then 'current' when ever_in_union then 'former' else 'never' end as kind,
        count(*) filter (where is_recent_mother) as mothers,
        {%- for topic, column in states.items() %}
            count(*) filter (where is_recent_mother and {{ column }}) as {{ topic }},
        {%- endfor %}
        count(*) filter (where is_user) as contraception
    from {{ ref('proxdet', 'int_women') }}
    where in_union is not null and age_position between 1 and 7
    group by all
),

signs as (
    select
        survey_id,
        case when in_union then 'current' when ever_in_union then 'former' else 'never' end as kind,
        count(*) filter (where recent_sex) as sex,
        count(*) filter (where pregnant) as pregnancy,
        count(pregnant) < 0.15 * count(*) as lacks_pregnancy
    from {{ ref('proxdet', 'stg_women') }}
    where in_union is not null and age between 15 and 49
    group by all
),

questions as (
    select
        wives.survey_id,
        outside.kind,
        -- A kind with under 2% of mothers hardly moves a duration.
        kinds.mothers >= 0.02 * sum(coalesce(kinds.mothers, 0)) over (partition by wives.survey_id)
        + 0.02 * wives.mothers as has_mothers,
        {{ proxdet.flags_where({
            'sex': 'signs.sex > 0',
            'contraception': 'kinds.contraception > 0',
            'pregnancy': 'signs.pregnancy > 0',
            'amenorrhea': 'has_mothers and kinds.amenorrhea > 0',
            'abstinence': 'has_mothers and kinds.abstinence > 0',
            'breastfeeding': 'has_mothers and kinds.breastfeeding > 0',
        }) }} as asked,
        -- Where 7 would say yes at the wives' rate, that none does is no chance.
        {{ proxdet.flags_where({
            'sex': "contains(surveys.unasked_signs, 'sex') and coalesce(signs.sex, 0) = 0",
            'contraception':
            "contains(surveys.unasked_signs, 'contraception') and coalesce(kinds.contraception, 0) = 0",
            'pregnancy': 'coalesce(signs.lacks_pregnancy, true) and coalesce(signs.pregnancy, 0) = 0',
            'amenorrhea':
            'coalesce(kinds.amenorrhea = 0 and kinds.mothers * wives.amenorrhea >= 7 * wives.mothers, true)',
            'abstinence':
            'coalesce(kinds.abstinence = 0 and kinds.mothers * wives.abstinence >= 7 * wives.mothers, true)',
            'breastfeeding':
            'coalesce(kinds.breastfeeding = 0 and kinds.mothers * wives.breastfeeding >= 7 * wives.mothers, true)',
        }) }} as unasked
    from kinds as wives
    cross join (values ('never'), ('former')) as outside (kind)
    inner join {{ ref('proxdet', 'stg_surveys') }} as surveys on wives.survey_id = surveys.survey_id
    left join kinds on wives.survey_id = kinds.survey_id and outside.kind = kinds.kind
    left join signs on wives.survey_id = signs.survey_id and outside.kind = signs.kind
    where wives.kind = 'current'
)

select
    survey_id,
    flatten(list([topic || ' ' || kind for topic in asked])) as asked,
    flatten(list([topic || ' ' || kind for topic in unasked])) as unasked
from questions
group by survey_id
