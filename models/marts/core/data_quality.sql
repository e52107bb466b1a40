with findings as (
    select * from {{ proxdet.input_table('findings') }}
    union all by name
    select * from {{ ref('proxdet', 'int_result_findings') }}
    union all by name
    select
        'scenario_matches_nothing' as check_name,
        'warning' as severity,
        printf('The scenario "%s" names %s, which matches no population. Check its spelling.', scenario, unmatched)
            as message
    from {{ ref('proxdet', 'int_scenario_gaps') }}
    union all by name
    select * from {{ ref('proxdet', 'int_unexplained_pairs') }}
)

select
    survey_id,
    check_name,
    severity,
    rows_affected,
    message
from findings
order by survey_id asc, severity desc, check_name asc, message asc
