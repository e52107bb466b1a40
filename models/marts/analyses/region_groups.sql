with regions as (
    select * from {{ ref('proxdet', 'int_regions') }}
    where area_level = 'region'
),

edges as (
    select value as edge from {{ ref('proxdet', 'constants') }}
    where name = 'tfr_band_edge'
),

bands as (
    select
        regions.population_key,
        regions.method_key,
        max(edges.edge) filter (where edges.edge <= regions.tfr_observed) as band_from,
        min(edges.edge) filter (where edges.edge > regions.tfr_observed) as band_to
    from regions
    cross join edges
    group by all
),

members as (
    select
        regions.*,
        unnest(['zone', 'tfr_band']) as group_kind,
        unnest([
            regions.zone,
            coalesce(
                bands.band_from || ' to under ' || bands.band_to, 'under ' || bands.band_to,
                bands.band_from || ' and over'
            )
        ]) as group_name
    from regions
    inner join bands on regions.population_key = bands.population_key and regions.method_key = bands.method_key
),

grouped as (
    select
        survey_id,
        source,
        method,
        group_kind,
        group_name,
        count(*) as regions,
        string_agg(area, ', ' order by area) as areas,
        avg(tfr_observed) as mean_tfr_observed,
        avg(tfr_predicted) as mean_tfr_predicted,
        {%- for determinant in proxdet.determinants() %}
            avg(share_{{ determinant }}) as mean_share_{{ determinant }}_pct,
        {%- endfor %}
        {{ proxdet.area_flags('members') }} as flags
    from members
    where group_name is not null
    group by survey_id, source, method, group_kind, group_name
),

age_fits as (
    select
        members.survey_id,
        members.method,
        members.group_kind,
        members.group_name,
        {{ proxdet.correlation('ages.asfr_predicted', 'ages.asfr_observed') }} ** 2 as asfr_r_squared,
        {{ proxdet.mean_difference_pct('ages.asfr_predicted', 'ages.asfr_observed') }} as asfr_mean_difference_pct
    from members
    inner join {{ ref('proxdet', 'int_age_results') }} as ages using (population_key, method_key)
    where ages.variant = 'estimate'
    group by members.survey_id, members.method, members.group_kind, members.group_name
),

others as (
    select
        grouped.survey_id,
        grouped.method,
        grouped.group_kind,
        grouped.group_name,
        {{ proxdet.correlation('members.tfr_predicted', 'members.tfr_observed') }} ** 2 as tfr_r_squared_without_group
    from grouped
    inner join members
        on
            grouped.survey_id = members.survey_id
            and grouped.method = members.method
            and grouped.group_kind = members.group_kind
    where grouped.group_name is distinct from members.group_name
    group by grouped.survey_id, grouped.method, grouped.group_kind, grouped.group_name
)

select
    grouped.* exclude (flags),
    {{ proxdet.flag_columns('grouped.flags') }},
    others.tfr_r_squared_without_group,
    age_fits.asfr_r_squared,
    age_fits.asfr_mean_difference_pct
from grouped
left join age_fits using (survey_id, method, group_kind, group_name)
left join others using (survey_id, method, group_kind, group_name)
order by grouped.survey_id, grouped.method, grouped.group_kind, grouped.mean_tfr_observed
