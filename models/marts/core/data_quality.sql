with estimates as (
    select * from {{ ref('int_estimates') }}
),

methods as (
    select method, abortion = 'rate' as uses_rate from {{ ref('methods') }}
),

headlines as (
    select estimates.*
    from estimates
    inner join {{ ref('surveys') }} as surveys
        on estimates.survey_id = surveys.survey_id and estimates.method = surveys.headline_method
    where estimates.area_level = 'national' and estimates.dimension = 'total'
),

-- The range of 13 to 17 belongs to the classic model, so only a classic headline method turns this into a warning.
fecundities as (
    select
        survey_id,
        string_agg(printf('%.1f by %s', implied_fecundity, method), ', ' order by method_key) as outside
    from estimates
    where
        area_level = 'national' and dimension = 'total'
        and implied_fecundity not between {{ proxdet.constant('plausible_fecundity_low') }}
        and {{ proxdet.constant('plausible_fecundity_high') }}
    group by survey_id
),

findings as (
    select * from {{ proxdet.input_table('findings') }}
    union all by name
    select * from {{ ref('int_record_findings') }}
    union all by name
    select
        fecundities.survey_id,
        'implied_fecundity' as check_name,
        case
            when
                not headlines.is_revised and headlines.source != 'published'
                and headlines.implied_fecundity not between {{ proxdet.constant('plausible_fecundity_low') }}
                and {{ proxdet.constant('plausible_fecundity_high') }}
                then 'warning'
            else 'info'
        end as severity,
        printf(
            'Implied fecundity is outside 13 to 17: %s. For a classic method this means that the indices do not '
            || 'fully account for the TFR; revised methods expect about 11.', fecundities.outside
        ) as message
    from fecundities
    inner join headlines on fecundities.survey_id = headlines.survey_id
    union all by name
    select
        survey_id,
        'no_abortion_figure' as check_name,
        'warning' as severity,
        count(distinct population_key) as rows_affected,
        printf(
            'No abortion figure for %s: Ca = 1 is assumed, which overstates the other shares. %s',
            array_to_string(list_sort(list(distinct method)), ', '),
            case
                when bool_or(uses_rate) then 'Give a rate with --abortion-rate.'
                else 'Such methods take reported abortions only, and ignore an outside rate.'
            end
        ) as message
    from estimates
    inner join methods using (method)
    where ca_basis = 'assumed'
    group by survey_id, uses_rate
    union all by name
    select
        survey_id,
        'small_sample' as check_name,
        'warning' as severity,
        count(*) as rows_affected,
        printf('%,d populations have too few women to publish. Tables for readers mask them.', count(*)) as message
    from {{ ref('int_population_inputs') }}
    where reliability = 'suppress'
    group by survey_id
    union all by name
    select
        survey_id,
        'inconsistent_figures' as check_name,
        'warning' as severity,
        1 as rows_affected,
        printf(
            '%s (%s): tfr is %.2f, but its asfr sum to %.2f. The tfr is used.', area, category, tfr, 5 * list_sum(asfr)
        )
            as message
    from {{ ref('int_population_inputs') }}
    where abs(tfr - 5 * list_sum(asfr)) > 0.1
    union all by name
    select
        'scenario_matches_nothing' as check_name,
        'warning' as severity,
        printf('The scenario "%s" names %s, which matches no population. Check its spelling.', scenario, unmatched)
            as message
    from {{ ref('int_scenario_gaps') }}
)

select
    survey_id,
    check_name,
    severity,
    rows_affected,
    message
from findings
order by survey_id asc, severity desc, check_name asc, message asc
