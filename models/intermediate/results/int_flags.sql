-- Every flag on a population's estimates, with its wording. A flag without a method touches them all.
with populations as (
    select * from {{ ref('proxdet', 'int_population_inputs') }}
),

wordings as (
    select distinct
        replace(seed.code, '{index}', items.column_name) as code,
        4 * seed.rowid + if(contains(seed.code, '{index}'), items.place, 0) as position,
        seed.severity,
        kinds.is_of_study,
        replace(proxdet_with_constants(seed.wording, kinds.is_of_study), '{Index}', 'C' || items.column_name[2])
            as wording,
        replace(
            proxdet_with_constants(coalesce(seed.brief, seed.wording), kinds.is_of_study),
            '{Index}', 'C' || items.column_name[2]
        ) as brief,
        if(seed.measures = 'all', 'all', replace(seed.measures, '{index}', items.column_name) || ' ') as measures
    from {{ ref('proxdet', 'flag_wording') }} as seed
    cross join {{ proxdet.as_rows(proxdet.determinants(), 'determinant') }}
    cross join (values (false), (true)) as kinds (is_of_study)
),

of_populations as (
    select
        population_key,
        unnest([
            if(source = 'simulated', 'simulated', null),
            if(reliability = 'suppress' and not is_chosen_by_outcome, 'too_few_women', null),
            if(reliability = 'caution', if(has_women, 'small_sample', 'figure_in_brackets'), null),
            if(empty_ages is null, null, 'empty_ages'),
            if(approximate_factor is null, null, 'approximate_factor'),
            if(boundary_note is null, null, 'boundary')
        ]) as code,
        unnest([null, null, null, empty_ages, approximate_factor, boundary_note]) as detail
    from populations
    union all
    select populations.population_key, flags.code, flags.detail
    from populations
    inner join {{ proxdet.input_table('survey_flags') }} as flags on populations.survey_id = flags.survey_id
    where
        coalesce(flags.area_level = populations.area_level, true)
        and coalesce(flags.dimension = populations.dimension, true)
        and coalesce(flags.category = populations.category, true)
),

estimates as (
    select
        results.*,
        populations.survey_id,
        populations.source,
        populations.amenorrhea_months is null and populations.mean_amenorrhea_months is not null as has_only_mean
    from {{ ref('proxdet', 'int_results') }} as results
    inner join populations on results.population_key = populations.population_key
    where results.variant = 'estimate'
),

from_model as (
    select population_key, survey_id, method_key, unnest(flags, recursive := true) from estimates
),

-- What the model cannot know: where a rate came from, and which variables its inputs were counted without.
from_inputs as (
    select
        estimates.population_key,
        estimates.method_key,
        rates.range_detail,
        unasked_signs,
        unnest({{ proxdet.flags_where({
            'rate_range': "abortion_source = 'rate' and ca is not null and lowest_rate is not null",
            'abortion_rate_borrowed': "abortion_source = 'rate' and ca is not null and is_borrowed",
            'ca_reported': "abortion = 'reported' and abortion_source = 'given_total_rate' and ca is not null"
            ~ ' and own_method is not null',
            'abortions_cut_short': "abortion_source = 'reported' and abortion_months is not null",
            'rate_taken_as_exact': "abortion_source = 'rate' and ca is not null and lowest_rate is null",
            'breastfeeding_unknown': "infecundability = 'longest' and ci is not null and not has_breastfeeding",
            'foods_unknown': "infecundability = 'longest' and ci is not null and has_breastfeeding and not has_foods",
            'mean_for_incidence': "infecundability = 'prevalence_incidence' and has_only_mean",
            'exposure_incomplete': "exposure = 'sexual' and cm is not null and unasked_signs is not null",
            'pregnancy_unknown': "exposure = 'sexual' and cm is not null and not has_pregnancy",
            'postpartum_unknown': "exposure = 'sexual' and cm is not null and has_women"
            ~ " and not (has_amenorrhea and has_abstinence)",
            'use_of_unions': "exposure = 'sexual' and cc_basis = 'computed' and not has_women",
        }) }}) as code
    from estimates
    inner join {{ ref('proxdet', 'stg_survey_methods') }} using (survey_id, method_key)
    inner join {{ ref('proxdet', 'stg_surveys') }} using (survey_id)
    inner join {{ ref('proxdet', 'int_abortion_rates') }} as rates using (population_key)
),

-- A study takes no outside rate, but its figure is held against the shipped one all the same.
outside_rates as (
    select population_key, abortions_per_1000 from {{ ref('proxdet', 'int_abortion_rates') }}
    where abortions_per_1000 is not null
    union all
    select populations.population_key, rates.abortions_per_1000
    from populations
    inner join {{ ref('proxdet', 'stg_surveys') }} as surveys on populations.survey_id = surveys.survey_id
    inner join {{ ref('proxdet', 'abortion_rates') }} as rates
        on surveys.country = rates.country and rates.area in (populations.region, populations.zone, surveys.nation)
    where
        surveys.source = 'published'
        and abs(surveys.year - rates.year) <= {{ proxdet.constant('abortion_rate_max_years') }}
    qualify row_number() over (
        partition by populations.population_key
        order by abs(surveys.year - rates.year), list_position(['state', 'zone', 'national'], rates.level)
    ) = 1
),

-- A table's own figure that is far below the outside rate. For a given Ca, an abortion averts at least as many births
-- as it does without contraception.
low_abortion as (
    select
        estimates.population_key,
        estimates.method_key,
        'abortion_far_below_rate' as code,
        printf('%g', outside_rates.abortions_per_1000) as detail
    from estimates
    inner join outside_rates on estimates.population_key = outside_rates.population_key
    where
        estimates.abortion_source in ('given_total_rate', 'printed') and estimates.ca is not null
        and coalesce(
            estimates.total_abortion_rate,
            estimates.tfr_observed * (1 / estimates.ca - 1)
            / {{ proxdet.formula_constant('births_averted_without_contraception', 'estimates.source') }}
        )
        < {{ proxdet.constant('low_abortion_pct') }} / 100
        * {{ proxdet.formula_constant('reproductive_years', 'estimates.source') }}
        * outside_rates.abortions_per_1000 / 1000
),

flags as (
    select * from of_populations
    union all by name
    select * from low_abortion
    union all by name
    select population_key, method_key, code, if(code = 'rate_range', range_detail, unasked_signs) as detail
    from from_inputs
    union all by name
    select
        population_key,
        method_key,
        code,
        coalesce(from_model.detail, needs.detail, rates.rate_detail) as detail,
        case when code = 'ca_from_rate' then rates.rate_in_brief end as short_detail
    from from_model
    inner join {{ ref('proxdet', 'int_abortion_rates') }} as rates using (population_key)
    left join {{ ref('proxdet', 'stg_needs') }} as needs using (survey_id, method_key, code)
)

-- A code without a wording stays, so that a data test can catch it.
select
    flags.population_key,
    flags.method_key,
    flags.code,
    wordings.position,
    wordings.severity,
    replace(wordings.wording, '{}', coalesce(flags.detail, '')) as message,
    replace(wordings.brief, '{}', coalesce(flags.short_detail, flags.detail, '')) as brief,
    wordings.measures
from flags
inner join populations on flags.population_key = populations.population_key
left join wordings on flags.code = wordings.code and (populations.source = 'published') = wordings.is_of_study
where flags.code is not null
