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
        'women': 'weight * is_current * all_women_factor',
        'married': 'weight * is_current * in_union',
        'users': 'weight * is_user',
        'overlapping_users': 'weight * is_overlapping_user',
        'births': 'weight * births',
        'woman_years': 'weight * years_lived * all_women_factor',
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


{# One row per key, and for each sum a list with one entry per group. An empty group holds 0. #}
{% macro sums_by_group(relation, group_column, groups, sums, keys, condition) %}
    with members as (
        select
            counted.*,
            memberships.population_key
            {%- if 'women' in sums %},
            coalesce(counted.all_women_factors[memberships.factor_position], 1) as all_women_factor
            {%- endif %}
        from {{ relation }} as counted
        inner join {{ ref('proxdet', 'int_memberships') }} as memberships on counted.profile = memberships.profile
        where {{ condition }}
    ),

    summed as (
        select
            {{ keys }},
            {{ group_column }} as place
            {%- for name, term in sums.items() %},
            coalesce(sum({{ term }}), 0) as {{ name }}
            {%- endfor %}
        from members
        group by all
    ),

    packed as (
        select {{ keys }}, list(struct_pack(place, {{ sums | join(', ') }})) as cells
        from summed
        group by all
    ),

    {#- An empty group points at a cell of zeros. A null cell will not do: in DuckDB 2.0.1 the fields of a null
        struct from list_select() hold stale values. #}
    ordered as (
        select
            {{ keys }},
            list_transform(cells, lambda cell: cell.place) as places,
            list_select(
                list_append(cells, struct_pack(place := 0{% for name in sums %}, {{ name }} := 0::double{% endfor %})),
                list_transform(
                    {{ range(1, groups + 1) | list }}, lambda place: coalesce(list_position(places, place), len(places) + 1)
                )
            ) as all_cells
        from packed
    )

    select
        {{ keys }}
        {%- for name in sums %},
        list_transform(all_cells, lambda cell: cell.{{ name }}) as {{ name }}
        {%- endfor %}
    from ordered
{% endmacro %}


{% macro all_sums(keys, condition='true') %}
    with by_age as (
        {{ proxdet.sums_by_group(ref('proxdet', 'int_woman_ages'), 'age_position', 7, proxdet.age_sums(), keys, condition) }}
    ),

    by_months as (
        {{ proxdet.sums_by_group(ref('proxdet', 'int_deliveries'), 'month_group', 18, proxdet.delivery_sums(), keys, condition) }}
    )

    select * from by_age
    left join by_months using ({{ keys }})
{% endmacro %}


{# numerator / denominator for each age group, and 0 where the denominator is 0 unless `empty` says otherwise.
   Where `pooled` is true, the counts are first pooled into 15-24, 25-34 and 35-49. Each pooled rate then stands
   once for each five-year group in it, which weights the pools by their width. #}
{% macro rate_by_age(numerator, denominator, empty='0') -%}
    case
        when pooled then list_select([
            {%- for pool in [[1, 2], [3, 4], [5, 6, 7]] %}
            coalesce(
                ({% for age in pool %}{{ numerator }}[{{ age }}]{{ ' + ' if not loop.last }}{% endfor %})
                / nullif({% for age in pool %}{{ denominator }}[{{ age }}]{{ ' + ' if not loop.last }}{% endfor %}, 0),
                {{ empty }}
            ){{ ',' if not loop.last }}
            {%- endfor %}
        ], [1, 1, 2, 2, 3, 3, 3])
        else list_transform({{ numerator }}, lambda part, age: coalesce(part / nullif({{ denominator }}[age], 0), {{ empty }}))
    end
{%- endmacro %}
