with compared as (
    select * from {{ ref('proxdet', 'int_compared') }}
),

gaps as (
    select * from compared
    where kind in ('ends', 'asked') and survey_id = base_survey_id
),

changes as (
    select * from compared
    where kind like '%round'
),

-- Each gap, with the gap between the same two populations in an earlier round, and what limits their comparison.
pairs as (
    select
        later.pair_key,
        earlier.pair_key as earlier_key,
        later.population_key,
        later.base_key,
        later.method_key,
        later.kind,
        earlier.survey_id as earlier_survey_id,
        earlier.population_key as earlier_population_key,
        if(own.kind = base.kind, own.kind, 'first_round') as since,
        {{ proxdet.worse_reliability('later.reliability', 'earlier.reliability') }} as reliability,
        own.cm_is_comparable and base.cm_is_comparable as cm_is_comparable,
        own.cc_is_comparable and base.cc_is_comparable as cc_is_comparable,
        own.ci_is_comparable and base.ci_is_comparable as ci_is_comparable,
        -- Implied fecundity that holds abortion in one round only would mirror the other round's abortion term.
        own.abortion_sources_differ or base.abortion_sources_differ or later.drops_abortion != earlier.drops_abortion
            as abortion_sources_differ,
        not own.abortion_sources_differ and not base.abortion_sources_differ as abortion_is_measured,
        later.drops_abortion and earlier.drops_abortion as drops_abortion,
        own.pair_flags || base.pair_flags as pair_flags,
        own.detail,
        nullif(concat_ws(
            '; ', later_notes.notes,
            'in the earlier round: ' || nullif(earlier_notes.notes, coalesce(later_notes.notes, ''))
        ), '') as inherited_notes
    from gaps as later
    inner join changes as own on later.population_key = own.population_key and later.method_key = own.method_key
    inner join changes as base on later.base_key = base.population_key and later.method_key = base.method_key
    inner join gaps as earlier
        on
            own.base_key = earlier.population_key and base.base_key = earlier.base_key
            and later.method_key = earlier.method_key
    left join {{ ref('proxdet', 'int_pair_notes') }} as later_notes on later.pair_key = later_notes.pair_key
    left join {{ ref('proxdet', 'int_pair_notes') }} as earlier_notes on earlier.pair_key = earlier_notes.pair_key
    -- The earlier gap may be of both kinds.
    qualify row_number() over (partition by later.pair_key, earlier.survey_id order by earlier.pair_key) = 1
),

terms as (
    select * from {{ ref('proxdet', 'int_terms') }}
    where pair_key in (select unnest([pairs.pair_key, pairs.earlier_key]) from pairs)
),

figures as (
    select
        pair_key,
        place,
        factor,
        births,
        standard_error,
        upper - births as margin,
        [code for code in flags if code not in ('unexplained_holds_abortion', 'abortion_term_opposes_rate')] as flags
    from terms
    union all
    select
        pair_key,
        0 as place,
        'tfr' as factor,
        tfr_difference as births,
        tfr_standard_error as standard_error,
        tfr_difference_upper - tfr_difference as margin,
        [] as flags
    from terms
    where place = 1
),

-- The two rounds are independent, so their variances add.
differences as (
    select
        pairs.*,
        methods.method,
        later.place,
        later.factor,
        earlier.births as earlier_births,
        later.births as later_births,
        later.births - earlier.births as difference,
        sqrt(later.standard_error ** 2 + earlier.standard_error ** 2) as joint_error,
        sqrt(later.margin ** 2 + earlier.margin ** 2) as joint_margin,
        flatten([
            pairs.pair_flags, later.flags, earlier.flags, {{ proxdet.unmeasured_flags('later.factor') }},
            if(later.factor = 'implied_fecundity' and pairs.drops_abortion, ['unexplained_holds_abortion'], [])
        ]) as all_flags,
        len([code for code in all_flags if ends_with(code, '_not_measured')]) = 0 as is_measured,
        case when is_measured then difference end as measured_births,
        measured_births - joint_margin as lower,
        measured_births + joint_margin as upper
    from pairs
    inner join figures as later on pairs.pair_key = later.pair_key
    inner join figures as earlier on pairs.earlier_key = earlier.pair_key and later.place = earlier.place
    inner join {{ ref('proxdet', 'stg_methods') }} as methods on pairs.method_key = methods.method_key
),

agreement as (
    select
        population_key,
        base_key,
        kind,
        earlier_survey_id,
        place,
        {{ proxdet.across_methods() }}
    from differences
    group by population_key, base_key, kind, earlier_survey_id, place
)

select
    {{ proxdet.population_columns('own') }},
    differences.method,
    differences.kind,
    {{ proxdet.base_columns('base') }},
    differences.factor,
    differences.earlier_survey_id,
    differences.difference as births,
    differences.joint_error as standard_error,
    differences.lower,
    differences.upper,
    differences.since,
    earlier.population_id as earlier_population_id,
    differences.earlier_births,
    differences.later_births,
    case
        when differences.earlier_births * differences.later_births < 0 then 'reversed'
        when abs(differences.difference) < 1e-12 then 'unchanged'
        when abs(differences.later_births) < abs(differences.earlier_births) then 'narrowed'
        else 'widened'
    end as trend,
    differences.is_measured,
    {{ proxdet.excludes_zero('differences.lower', 'differences.upper') }} as is_significant,
    agreement.* exclude (population_key, base_key, kind, earlier_survey_id, place),
    differences.reliability,
    {{ proxdet.flag_columns('differences.all_flags', 'differences.inherited_notes', 'differences.detail') }}
from differences
inner join agreement using (population_key, base_key, kind, earlier_survey_id, place)
inner join {{ ref('proxdet', 'int_populations') }} as own on differences.population_key = own.population_key
inner join {{ ref('proxdet', 'int_populations') }} as base on differences.base_key = base.population_key
inner join {{ ref('proxdet', 'int_populations') }} as earlier
    on differences.earlier_population_key = earlier.population_key
order by differences.pair_key, differences.earlier_survey_id, differences.place
