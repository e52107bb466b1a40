-- Findings about a survey's results. None shows a figure of a population that is too small to publish.
with estimates as (
    select * from {{ ref('proxdet', 'int_estimates') }}
),

-- The plausible range belongs to the classic model, so only a classic headline method turns this into a warning.
fecundities as (
    select
        estimates.survey_id,
        'implied_fecundity' as check_name,
        if(
            bool_or(estimates.method = surveys.headline_method and not is_revised and estimates.source != 'published'),
            'warning', 'info'
        ) as severity,
        printf(
            'Implied fecundity is outside %g to %g%s. For a classic method this means that the indices do not '
            || 'fully account for the TFR; revised methods expect about their own total fecundity.',
            {{ proxdet.constant('plausible_fecundity_low') }},
            {{ proxdet.constant('plausible_fecundity_high') }},
            coalesce(': ' || string_agg(
                printf('%.1f by %s', implied_fecundity, methods.label), ', ' order by method_key
            ) filter (where reliability is distinct from 'suppress'), '')
        ) as message
    from estimates
    inner join {{ ref('proxdet', 'stg_methods') }} as methods using (method_key)
    inner join {{ ref('proxdet', 'surveys') }} as surveys on estimates.survey_id = surveys.survey_id
    where
        area_level = 'national' and dimension = 'total'
        and implied_fecundity not between {{ proxdet.constant('plausible_fecundity_low') }}
        and {{ proxdet.constant('plausible_fecundity_high') }}
    group by estimates.survey_id
),

assumed as (
    select
        survey_id,
        'no_abortion_figure' as check_name,
        'warning' as severity,
        count(distinct population_key) as rows_affected,
        printf(
            'No abortion figure for %s: Ca = 1 is assumed, which overstates the other shares. %s',
            string_agg(distinct methods.label, ', ' order by methods.label),
            if(
                bool_or(methods.abortion = 'rate'),
                'Give a rate with --abortion-rate.',
                'Such methods take reported abortions only, and ignore an outside rate.'
            )
        ) as message
    from estimates
    inner join {{ ref('proxdet', 'stg_methods') }} as methods using (method_key)
    where ca_basis = 'assumed'
    group by survey_id, methods.abortion = 'rate'
),

unused_rates as (
    select
        rates.survey_id,
        'setting_unused' as check_name,
        'warning' as severity,
        count(*) as rows_affected,
        printf(
            'The abortion rate given for %s does nothing. A table''s own abortion figure wins over it, and only '
            || 'these methods take a rate: %s.',
            string_agg(coalesce(rates.area, 'this survey'), ', ' order by rates.area nulls first),
            (
                select string_agg(shipped.method, ', ' order by shipped.method)
                from {{ ref('proxdet', 'methods') }} as shipped
                where shipped.abortion = 'rate'
            )
        ) as message
    from {{ proxdet.input_table('abortion_rates') }} as rates
    anti join estimates
        on
            rates.survey_id = estimates.survey_id and estimates.abortion_source = 'user_rate'
            and rates.abortions_per_1000 = estimates.abortion_figure
            and coalesce(rates.area, estimates.area) in (estimates.area, estimates.parent_area)
    group by rates.survey_id
),

small as (
    select
        survey_id,
        'small_sample' as check_name,
        'warning' as severity,
        count(*) as rows_affected,
        printf('%,d populations have too few women to publish. Tables for readers mask them.', count(*)) as message
    from {{ ref('proxdet', 'int_population_inputs') }}
    where reliability = 'suppress' and not is_chosen_by_outcome
    group by survey_id
),

inconsistent as (
    select
        survey_id,
        'inconsistent_figures' as check_name,
        'warning' as severity,
        1 as rows_affected,
        printf(
            '%s (%s): tfr is %.2f, but its asfr sum to %.2f. The tfr is used.',
            area, category, tfr, 5 * list_sum(asfr_by_age)
        ) as message
    from {{ ref('proxdet', 'int_population_inputs') }}
    where list_count(asfr_by_age) = 7 and abs(tfr - 5 * list_sum(asfr_by_age)) > 0.1
),

official as (
    select
        survey_id,
        'official_figure' as check_name,
        if(bool_and(agrees), 'info', 'warning') as severity,
        count(*) filter (where not agrees) as rows_affected,
        printf('%d of %d figures agree with the survey''s official ones.', count(*) filter (where agrees), count(*))
        || coalesce(' ' || array_to_string((list(
            printf(
                '%s of %s%s is %.2f here and %g officially',
                case measure
                    when 'tfr' then 'The TFR'
                    when 'contraceptive_prevalence_pct' then 'Contraceptive use (%)'
                    else 'Median insusceptibility (months)'
                end,
                area, if(category = 'all', '', ' (' || category || ')'), computed, official
            ) order by place
        ) filter (where not agrees and reliability is distinct from 'suppress'))[:3], '. ') || '.', '')
        || if(
            bool_and(agrees), '',
            ' Likely causes: women were dropped or reweighted, a variable was recoded, this is another survey of the '
            || 'same year, or the official figure, which we have at second hand, is off. '
            || 'See the table official_figures.'
        ) as message
    from (select *, row_number() over () as place from {{ ref('proxdet', 'official_figures') }}) as figures
    group by survey_id
)

{% for findings in ['fecundities', 'assumed', 'unused_rates', 'small', 'inconsistent', 'official'] %}
    select * from {{ findings }} {{ 'union all by name' if not loop.last }}
{% endfor %}
