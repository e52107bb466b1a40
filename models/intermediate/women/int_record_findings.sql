-- Data-quality findings about women's records.
with women as not materialized (
    select * from {{ ref('stg_women') }}
),

counted as not materialized (
    select * from women
    where left_out is null
),

births as (
    select
        counted.survey_id,
        count(*) filter (
            where births.birth_month > counted.interview_month or births.birth_month - counted.birth_month < 96
        ) as impossible,
        count(*) filter (where abs(counted.interview_month - births.birth_month - births.age_in_months) > 2) as at_odds,
        count(*) filter (where counted.interview_month - births.birth_month between 48 and 59) as in_fifth_year,
        count(*) filter (where counted.interview_month - births.birth_month between 60 and 71) as in_sixth_year
    from counted
    inner join {{ ref('stg_births') }} as births on counted.woman_key = births.woman_key
    group by counted.survey_id
),

-- Whipple's index, over the 25 single ages that centre on 25, 30 ... 45.
ages as (
    select
        survey_id,
        count(*) filter (where age not between 15 and 49) as outside,
        count(*) filter (where abs(age - (interview_month - birth_month) // 12) > 1) as at_odds,
        count(*) filter (where age between 23 and 47 and age % 5 = 0) as at_round_ages,
        500 * sum(weight) filter (where age between 23 and 47 and age % 5 = 0)
        / sum(weight) filter (where age between 23 and 47) as whipple
    from counted
    group by survey_id
),

regions as (
    select
        women.survey_id,
        labels.label,
        count(*) as women
    from women
    inner join {{ proxdet.input_table('labels') }} as labels
        on women.survey_id = labels.survey_id and labels.variable = 'region' and women.region_code = labels.code
    group by all
    having max(women.weight) = 0
),

split_clusters as (
    select
        survey_id,
        cluster_key,
        count(*) as women
    from counted
    group by all
    having min(region_code) != max(region_code)
),

unanswered as (
    select
        survey_id,
        count(*) as women,
        unnest(['region', 'district', 'residence', 'education', 'wealth', 'caste']) as dimension,
        unnest([
            count(region_code), count(district_code), count(residence), count(education), count(wealth), count(caste)
        ])
            as answers
    from {{ ref('int_women') }}
    group by survey_id
),

findings as (
    select
        survey_id,
        case left_out
            when 'weight 0' then 'zero_weight' when 'impossible date' then 'impossible_dates' else 'rows_left_out'
        end
            as check_name,
        'warning' as severity,
        count(*) as rows_affected,
        'women are left out of every figure: ' || case left_out
            when 'weight 0' then 'their weight (v005) is 0.'
            when 'no weight' then 'they have no weight (v005).'
            when 'no date' then 'they have no date of interview (v008) or of birth (v011).'
            else 'their date of interview (v008) or of birth (v011) is impossible.'
        end as message
    from women
    where left_out is not null
    group by survey_id, left_out
    union all
    select
        survey_id, 'impossible_dates', 'warning', impossible,
        'births (b3) are dated after the interview or before the mother was 8, and are left out.'
    from births
    union all
    select
        survey_id, 'impossible_dates', 'warning', at_odds,
        'children''s ages (b19) are more than 2 months from their dates of birth (b3). Durations use b19.'
    from births
    union all
    select
        survey_id, 'impossible_dates', 'warning', at_odds,
        'women''s ages (v012) are more than a year from their dates of birth (v011). Current status uses v012.'
    from ages
    union all
    select
        survey_id, 'rows_left_out', 'info', outside,
        'women are not aged 15-49. They are left out of current status, but their births and years at 15-49 count.'
    from ages
    union all
    select
        survey_id, 'age_heaping',
        case when whipple >= {{ proxdet.constant('age_heaping_index') }} then 'warning' else 'info' end,
        at_round_ages,
        printf(
            'women aged 23-47 have an age ending in 0 or 5. Whipple''s index is %.0f, where 100 means no heaping.',
            whipple
        )
    from ages
    union all
    select
        survey_id, 'birth_displacement',
        -- A warning needs a gap that is both large and beyond chance.
        case
            when
                in_sixth_year >= {{ proxdet.constant('birth_displacement_ratio') }} * in_fifth_year
                and in_sixth_year - in_fifth_year > 2 * sqrt(in_sixth_year + in_fifth_year)
                then 'warning'
            else 'info'
        end,
        in_sixth_year,
        printf(
            'births are dated in the sixth year before the interview, against %,d in the fifth. '
            || 'A large excess suggests that births were displaced across the five-year boundary.', in_fifth_year
        )
    from births
    union all
    select
        survey_id, 'zero_weight_region', 'warning', women,
        printf(
            'women in %s all have weight 0, so that region has no results. To analyse it, set `weight` to its own.',
            label
        )
    from regions
    union all
    select
        survey_id, 'cluster_spans_regions', 'warning', sum(women)::bigint,
        'women are in clusters whose number occurs in several regions. If the numbers start again in each region, '
        || 'set `cluster: [v024, v021]`; otherwise national standard errors treat them as one cluster.'
    from split_clusters
    group by survey_id
    union all
    select
        survey_id, 'rows_left_out', 'info', women - answers,
        printf('women have no answer on %s and are left out of that dimension only.', dimension)
    from unanswered
    where answers > 0
)

select
    survey_id,
    check_name,
    severity,
    rows_affected,
    printf('%,d %s', rows_affected, message) as message
from findings
where rows_affected > 0
