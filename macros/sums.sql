{# The additive sums, by name. udfs/proxdet/model/counts.py makes the model's inputs from them. #}

{# Of all women, by age group. Recent births and abortions are a year's, by the woman's age at the interview. #}
{% macro age_sums() %}
    {{ return({
        'women': 'weight * is_current',
        'asked_union': 'weight * is_asked_union',
        'births': 'weight * births',
        'woman_years': 'weight * years_lived',
        'recent_births': 'weight * recent_births * 12 / window_months',
        'abortions': 'weight * abortions * 12 / window_months',
        'asked_need': 'weight * is_asked_need',
        'unmet_need': 'weight * has_unmet_need',
        'longest_women': 'weight * has_longest',
        'longest_months': 'weight * longest_months',
    }) }}
{% endmacro %}


{# Of exposed women, by age group. There is a sum of effective users for each `sum_position` of the methods. #}
{% macro exposed_sums() %}
    {% set sums = {
        'women': 'weight * is_current',
        'births': 'weight * births',
        'woman_years': 'weight * years_lived',
        'asked_method': 'weight * is_asked_method',
        'users': 'weight * is_user',
        'overlapping_mothers': 'weight * is_overlapping_mother',
        'overlapping_others': 'weight * is_overlapping_other',
        'insusceptible_users': 'weight * is_insusceptible_user',
    } %}
    {% set methods = ref('proxdet', 'stg_methods') %}
    {% set query = "select distinct sum_position, table_position, overlap = 'insusceptible' from " ~ methods %}
    {% set rows = run_query(query ~ ' order by all') if execute and load_relation(methods) else [(1, 1, false)] %}
    {% for row in rows %}
        {% set users = 'weight * (1 - is_insusceptible_user)' if row[2] else 'weight' %}
        {% do sums.update({'effective_users_' ~ row[0]: users ~ ' * effectiveness[' ~ row[1] ~ ']'}) %}
    {% endfor %}
    {{ return(sums) }}
{% endmacro %}


{# Of deliveries, by two-month group. A state is null where the mother was not asked. #}
{% macro delivery_sums() %}
    {% set sums = {'deliveries': 'weight'} %}
    {% for state in ['amenorrhea', 'abstinence', 'insusceptible', 'breastfeeding'] %}
        {% do sums.update({state: 'weight * ' ~ state}) %}
        {% do sums.update({'asked_' ~ state: 'weight * (' ~ state ~ ' is not null)::integer'}) %}
    {% endfor %}
    {{ return(sums) }}
{% endmacro %}


{# The sums of one batch of clusters, by cluster, slice and group. int_memberships says what a slice is. #}
{% macro cluster_sums(relation, group_column, sums, condition='true', of_all_women=[]) %}
    with weighted as (
        select
            profile,
            cluster_key,
            all_women_factors,
            {{ group_column }}::tinyint as place
            {%- for name, term in sums.items() %},
            coalesce({{ term }}, 0)::double as {{ name }}
            {%- endfor %}
        from {{ relation }}
        where {{ proxdet.in_cluster_batch() }} and {{ condition }}
    )

    select
        cluster_key,
        slice_key,
        place
        {%- for name in sums %},
        sum({{ name }}{{ ' * coalesce(all_women_factors[factor_position], 1)' if name in of_all_women }}) as {{ name }}
        {%- endfor %}
    from weighted
    inner join {{ ref('proxdet', 'int_memberships') }} using (profile)
    group by all
{% endmacro %}


{# Each population's sums over its clusters, as a list with a struct for each group that holds women. #}
{% macro population_sums(relation, sums, condition='true') %}
    with by_slice as (
        select slice_key, place {%- for name in sums %}, sum({{ name }}) as {{ name }}{% endfor %}
        from {{ relation }}
        where {{ condition }}
        group by all
    ),

    by_population as (
        select
            slices.population_key,
            struct_pack(place {%- for name in sums %}, {{ name }} := sum({{ name }}){% endfor %}) as cell
        from by_slice
        inner join {{ ref('proxdet', 'int_slices') }} as slices on by_slice.slice_key = slices.slice_key
        group by slices.population_key, place
    )

    select population_key, list(cell) as cells
    from by_population
    group by population_key
{% endmacro %}
