select
    respondent as woman_id,
    psu as cluster,
    wt as weight,
    province as region,
    make_date(interviewed // 100, interviewed % 100, 1) as interview_date,
    make_date(born // 100, born % 100, 1) as date_of_birth,
    case place when 'U' then 'urban' when 'R' then 'rural' end as residence,
    case marital when 'S' then 'never' when 'M' then 'current' when 'W' then 'former' end as "union",
    case fp_method
        when 'condom' then 'male_condom'
        when 'injection' then 'injectable'
        when 'rhythm' then 'periodic_abstinence'
        when 'tubectomy' then 'female_sterilization'
        when 'vasectomy' then 'male_sterilization'
        else fp_method
    end as contraceptive,
    pregnant = 'Y' as pregnant,
    sex_4_weeks = 'Y' as recent_sex,
    amenorrheic = 'Y' as amenorrheic,
    abstaining = 'Y' as abstaining
from {{ source('extract', 'interviews') }}
where result = 'complete'
