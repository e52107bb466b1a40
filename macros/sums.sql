{# The additive sums. The same SQL gives a population's totals and each cluster's part of them. #}

{# 1, 2, ... for the tables in the effectiveness seed, so that a new table needs no new code. #}
{% macro effectiveness_positions() %}
    {% set seed = ref('proxdet', 'effectiveness') %}
    {% set count = 1 %}
    {% if execute and load_relation(seed) %}
        {% set count = run_query('select count(distinct effectiveness_table) from ' ~ seed)[0][0] | int %}
    {% endif %}
    {{ return(range(1, count + 1) | list) }}
{% endmacro %}


{# What is summed by age group, from int_woman_ages. #}
{% macro age_sums() %}
    {% set sums = {
        'women': 'weight * is_current',
        'married': 'weight * is_current * in_union',
        'users': 'weight * is_user',
        'overlapping_users': 'weight * is_overlapping_user',
        'births': 'weight * births',
        'woman_years': 'weight * years_lived',
        'married_births': 'weight * births * in_union',
        'married_years': 'weight * years_lived * in_union',
        'births_by_current_age': 'weight * births_by_current_age',
        'abortions': 'weight * abortions',
        'longest_women': 'weight * has_longest',
        'longest_months': 'weight * longest_months',
    } %}
    {% for position in proxdet.effectiveness_positions() %}
        {% do sums.update({'effective_users_' ~ position: 'weight * effectiveness[' ~ position ~ ']'}) %}
    {% endfor %}
    {{ return(sums) }}
{% endmacro %}


{# What is summed by two-month group since delivery, from int_deliveries. #}
{% macro delivery_sums() %}
    {{ return({
        'deliveries': 'weight',
        'amenorrheic': 'weight * is_amenorrheic',
        'abstaining': 'weight * is_abstaining',
        'insusceptible': 'weight * is_insusceptible',
        'breastfeeding': 'weight * is_breastfeeding',
    }) }}
{% endmacro %}


{# For each population, a list of its sums by group, or by cluster and group. A group without women is not listed. #}
{% macro listed_sums(relation, group_column, sums, by_cluster) %}
    with weighted as (
        select
            profile,
            cluster_key,
            {{ group_column }} as place
            {%- if 'women' in sums %},
            all_women_factors
            {%- endif %}
            {%- for name, term in sums.items() %},
            {{ term }} as {{ name }}
            {%- endfor %}
        from {{ relation }}
        {% if by_cluster %}where {{ proxdet.in_cluster_batch() }}{% endif %}
    ),

    {#- The all-women factor multiplies all women and their years, never births or women in a union. #}
    members as (
        select
            weighted.*
            {%- if 'women' in sums %} replace (
                women * coalesce(all_women_factors[memberships.factor_position], 1) as women,
                woman_years * coalesce(all_women_factors[memberships.factor_position], 1) as woman_years
            )
            {%- endif %},
            memberships.population_key
        from weighted
        inner join {{ ref('proxdet', 'int_memberships') }} as memberships on weighted.profile = memberships.profile
    ),

    cells as (
        select
            population_key,
            struct_pack(
                place{% if by_cluster %}, cluster_key{% endif %}
                {%- for name in sums %},
                {{ name }} := coalesce(sum({{ name }}), 0)
                {%- endfor %}
            ) as cell
        from members
        group by population_key, place{% if by_cluster %}, cluster_key{% endif %}
    )

    select
        population_key,
        list(cell) as cells
    from cells
    group by population_key
{% endmacro %}


{% macro all_sums(by_cluster) %}
    with ages as (
        {{ proxdet.listed_sums(ref('proxdet', 'int_woman_ages'), 'age_position', proxdet.age_sums(), by_cluster) }}
    ),

    months as (
        {{ proxdet.listed_sums(ref('proxdet', 'int_deliveries'), 'month_group', proxdet.delivery_sums(), by_cluster) }}
    )

    select
        ages.population_key,
        ages.cells as by_age,
        months.cells as by_months
    from ages
    left join months on ages.population_key = months.population_key
{% endmacro %}
