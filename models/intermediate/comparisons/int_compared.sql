-- Each pair's figures side by side, with what limits their comparison. Where Ca was assumed on one side, its difference
-- would be an artefact, so both sides take Ca = 1 and implied fecundity holds abortion too.
with pairs as (
    select
        pairs.* exclude (is_pooled),
        'assumed' in (own.ca_basis, base.ca_basis) as drops_abortion,
        {%- for side, prefix in {'own': '', 'base': 'base_'}.items() %}
            {%- for column in ['survey_id', 'tfr_observed', 'total_abortion_rate', 'cm', 'cc', 'ci'] %}
                {{ side }}.{{ column }} as {{ prefix }}{{ column }},
            {%- endfor %}
            if(drops_abortion, 1, {{ side }}.ca) as {{ prefix }}ca,
            {{ side }}.implied_fecundity * if(drops_abortion, {{ side }}.ca, 1) as {{ prefix }}implied_fecundity,
        {%- endfor %}
        pairs.kind like '%round' or (
            own.survey_id != base.survey_id and lower(own.area) = lower(base.area)
            and (own.area_level != 'district' or lower(own.parent_area) = lower(base.parent_area))
        ) as is_over_time,
        case
            when is_over_time and own.has_known_borders and base.has_known_borders
                then coalesce(own.boundary_note, '') != coalesce(base.boundary_note, '')
        end as borders_changed,
        {{ proxdet.abortion_is_measured('own', 'base') }} as abortion_is_measured,
        not drops_abortion and own.abortion_provenance != base.abortion_provenance as abortion_sources_differ,
        -- What one side asked of a kind of women, and the other did not.
        [
            split_part(question, ' ', 1)
            for question in list_intersect(own.asked, base.unasked) || list_intersect(base.asked, own.unasked)
        ] as uneven_topics,
        own.exposure = 'sexual'
        and list_has_any(uneven_topics, ['sex', 'contraception', 'pregnancy', 'amenorrhea', 'abstinence'])
            as has_uneven_signs,
        own.cm_origin = base.cm_origin and not has_uneven_signs as cm_is_comparable,
        own.cc_origin = base.cc_origin and not has_uneven_signs as cc_is_comparable,
        own.ci_origin = base.ci_origin and not list_has_any(uneven_topics, own.ci_topics) as ci_is_comparable,
        {{ proxdet.worse_reliability('own.reliability', 'base.reliability') }} as reliability,
        is_over_time and (own.is_named_by_code or base.is_named_by_code) as is_matched_by_code,
        own.abortion_source != base.abortion_source as has_other_source,
        {{ proxdet.flags_where({
            'borders_changed': 'borders_changed',
            'borders_unknown': "is_over_time and borders_changed is null and is_matched_by_code is not true"
            ~ " and own.area_level != 'national'",
            'matched_by_code': 'is_matched_by_code',
            'abortion_source_changed': 'has_other_source and is_over_time',
            'total_has_other_source': "has_other_source and pairs.kind = 'total'",
            'base_has_other_source': "has_other_source and not is_over_time and pairs.kind != 'total'",
            'windows_differ': 'coalesce(own.window_months, 36) != coalesce(base.window_months, 36)',
            'pooled_in_one_round': 'own.pooled != base.pooled',
            'round_passed_over': "pairs.kind = 'previous_round' and base.year < own.previous_year",
        }) }} as pair_flags,
        case
            when is_over_time then printf(' from %s to %s', base.abortion_source, own.abortion_source)
            else ': ' || base.abortion_source
        end as detail
    from {{ ref('proxdet', 'int_pairs') }} as pairs
    inner join {{ ref('proxdet', 'int_sides') }} as own
        on
            pairs.population_key = own.population_key and pairs.method_key = own.method_key
            and pairs.is_pooled = own.against_pooled
    inner join {{ ref('proxdet', 'int_sides') }} as base
        on
            pairs.base_key = base.population_key and pairs.method_key = base.method_key
            and pairs.is_pooled = base.against_pooled
)

select
    (row_number() over (order by population_key, kind, base_key, method_key))::integer as pair_key,
    * exclude (uneven_topics, has_uneven_signs, is_over_time, is_matched_by_code, has_other_source)
from pairs
