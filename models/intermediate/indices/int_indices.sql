{{ config(materialized='ephemeral') }}

-- The model itself, for each population, method and replicate. A method only picks building blocks.
with inputs as (
    select * from {{ ref('int_model_inputs') }} as model_inputs
    inner join (select * rename (abortion_rate as outside_abortion_rate) from {{ ref('int_population_methods') }}) as methods
        using (population_key, pooled)
),

blocks as (
    select
        *,
        effectiveness_by_table[table_position] as effectiveness,
        case when is_revised then effectiveness_by_table_and_age[table_position] end as effectiveness_by_age,
        case
            when given_marital_fertility is not null then given_marital_fertility
            when marital_fertility_block = 'married_women' then fertility_of_married_women
            when marital_fertility_block = 'current_age' then fertility_by_current_age
            when married_by_age is not null then list_transform(
                asfr, lambda rate, age: case when married_by_age[age] = 0 then 0 else rate / married_by_age[age] end
            )
        end as fertility_in_union,
        coalesce(
            case infecundability_block
                when 'mean_insusceptible' then mean_insusceptible_months
                when 'median_insusceptible' then median_insusceptible_months
                when 'prevalence_incidence' then amenorrhea_months
                when 'breastfeeding' then months_from_breastfeeding(median_breastfeeding_months)
                when 'longest' then longest_postpartum_months
            end,
            given_months
        ) as infecundable_months,
        case abortion_source
            when 'given_total_rate' then given_total_abortion_rate
            when 'reported' then tfr * abortions_per_birth
            else 35 * outside_abortion_rate
        end as total_abortion_rate,
        share_marriage_pct + share_contraception_pct + share_abortion_pct + share_infecundability_pct as printed_shares
    from inputs
),

-- An index that a summary table gives, or that follows from its printed shares, wins over one computed here.
stated as (
    select
        *,
        {%- for determinant, index in proxdet.determinants().items() %}
        case
            when given_{{ index }} is not null then given_{{ index }}
            when printed_shares > 0
                then index_from_share(share_{{ determinant }}_pct / printed_shares, given_tfr_predicted, total_fecundity)
        end as stated_{{ index }},
        {%- endfor %}
        case
            when teen_rule and fertility_in_union is not null
                then list_prepend(0.75 * fertility_in_union[2], fertility_in_union[2:7])
            else fertility_in_union
        end as marital_fertility_by_age,
        index_infecundability(infecundable_months) as computed_ci,
        coalesce(20 / given_ci - 18.5, infecundable_months) as months
    from blocks
),

-- Most replicates need Ci(a) and Ca(a) only where they weight Cc(a).
age_months as (
    select
        *,
        case
            when is_revised and (is_estimate or has_natural_weights or has_age_errors)
                then list_transform(fecundity_by_age, lambda rate, age: (
                    case when has_own_months[age] then longest_months_by_age[age] else months end
                ))
        end as months_by_age
    from stated
),

by_age as (
    select
        *,
        list_transform(months_by_age, lambda at_age: index_infecundability(at_age)) as ci_by_age,
        list_transform(months_by_age, lambda at_age, age: (
            case
                when total_abortion_rate is null then 1
                else index_abortion(
                    asfr[age], total_abortion_rate / 35 * abortion_pattern[age], {{ proxdet.revised_births_averted('at_age') }}
                )
            end
        )) as ca_by_age,
        list_transform(adjustment_by_age, lambda adjustment, age: index_contraception_at_age(
            prevalence_by_age[age],
            case when subtract_overlap then overlap_by_age[age] else 0 end,
            effectiveness_by_age[age],
            adjustment
        )) as cc_by_age
    from age_months
),

weighted as (
    select
        *,
        case
            when has_natural_weights
                then list_transform(fecundity_by_age, lambda rate, age: ci_by_age[age] * ca_by_age[age] * rate)
            else fecundity_by_age
        end as weight_by_age,
        case
            when is_revised then {{ proxdet.revised_births_averted('months') }}
            else 0.4 * (1 + prevalence)
        end as births_averted_per_abortion
    from by_age
),

computed as (
    select
        *,
        case
            when married_by_age is not null and marital_fertility_by_age is not null
                then index_marriage(married_by_age, marital_fertility_by_age)
            when tfr <= given_total_marital_fertility
                then index_marriage([tfr / given_total_marital_fertility], [given_total_marital_fertility])
        end as computed_cm,
        case
            when is_revised then weighted_index(cc_by_age, weight_by_age)
            else index_contraception(prevalence, effectiveness)
        end as computed_cc,
        case
            when total_abortion_rate is not null then index_abortion(tfr, total_abortion_rate, births_averted_per_abortion)
        end as computed_ca
    from weighted
),

-- An index of 0 (no births, or nobody in a union) lies outside the model.
three_indices as (
    select
        *,
        nullif(coalesce(stated_cm, computed_cm), 0) as cm,
        coalesce(stated_cc, computed_cc) as cc,
        coalesce(stated_ci, computed_ci) as ci
    from computed
),

four_indices as (
    select
        *,
        nullif(case abortion_source
            when 'residual' then index_abortion_residual(tfr, cm * cc * ci * total_fecundity)
            when 'none' then case when coalesce(cm, cc, ci) is not null then 1 end
            when 'given' then stated_ca
            when 'recovered' then stated_ca
            else computed_ca
        end, 0) as ca
    from three_indices
)

select
    * exclude (share_marriage_pct, share_contraception_pct, share_abortion_pct, share_infecundability_pct),
    -- A Ca that was given or is a residual has no age pattern.
    case when total_abortion_rate is null then list_transform(ca_by_age, lambda at_age: ca) else ca_by_age end as ca_at_age,
    tfr as tfr_observed,
    cm * cc * ca * ci * total_fecundity as tfr_predicted,
    tfr / (cm * cc * ca * ci) as implied_fecundity
    {%- for determinant, index in proxdet.determinants().items() %},
    log_share({{ index }}, cm, cc, ca, ci) as share_{{ determinant }}
    {%- endfor %}
from four_indices
