with ages as (
    select
        estimates.population_key,
        estimates.method_key,
        {{ proxdet.population_columns('estimates') }},
        estimates.method,
        case when estimates.pooled then ages.pooled_age_group else ages.age_group end as age_group,
        estimates.married_by_age[ages.age_position] as cm,
        estimates.cc_by_age[ages.age_position] as cc,
        -- A summary table without figures by age has no indices by age.
        coalesce(estimates.married_by_age[1], estimates.cc_by_age[1]) is not null as has_ages,
        case when has_ages then estimates.ca_by_age[ages.age_position] end as ca,
        case when has_ages then estimates.ci_by_age[ages.age_position] end as ci,
        estimates.asfr[ages.age_position] as asfr_observed,
        estimates.fecundity_by_age[ages.age_position] as fecundity_rate,
        {%- for determinant in proxdet.determinants() %}
            populations.share_{{ determinant }}_pct_by_age[ages.age_position] as printed_{{ determinant }},
        {%- endfor %}
        estimates.reliability,
        estimates.notes
    from {{ ref('int_estimates') }} as estimates
    inner join {{ ref('int_population_inputs') }} as populations
        on estimates.population_key = populations.population_key
    cross join {{ ref('fecundity') }} as ages
    where estimates.is_revised
)

select
    {{ proxdet.population_columns() }},
    method,
    age_group,
    cm,
    cc,
    ca,
    ci,
    {%- for determinant, index in proxdet.determinants().items() %}
        coalesce(printed_{{ determinant }}, log_share({{ index }}, cm, cc, ca, ci)) as share_{{ determinant }}_pct,
    {%- endfor %}
    asfr_observed,
    cm * cc * ca * ci * fecundity_rate as asfr_predicted,
    reliability,
    nullif(concat_ws(
        '; ',
        notes,
        case when cc <= 0.1 then 'this age group''s Cc is the floor' end,
        case when cm * ca = 0 then 'an index is 0, so this age group has no shares' end,
        case when printed_marriage is not null then 'shares by age as printed' end
    ), '') as notes
from ages
where coalesce(cm, cc, printed_marriage) is not null
qualify row_number() over (partition by population_key, method_key, age_group) = 1
order by population_key, method_key, age_group
