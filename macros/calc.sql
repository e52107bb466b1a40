{# The public functions as stored SQL macros, for clients without Python. A test holds them equal to the UDFs.
   They must load in DuckDB 1.1 and in a renamed file: so no typed parameters, no lambdas, no database name. #}

{% macro calc_check(name, highest=none, low=none, high=none) -%}
    {%- set low, high = low or name ~ '::double', high or name ~ '::double' -%}
    {%- set bounds = 'from 0 to ' ~ highest if highest else '0 or more' -%}
    when {{ low }} < 0 then error('{{ name }} must be {{ bounds }}, not ' || {{ low }})
    when {{ high }} > {{ highest ~ ' + 1e-9' if highest else '1e308' }}
        then error('{{ name }} must be {{ bounds }}, not ' || {{ high }})
{%- endmacro %}


{% macro calc_functions() %}
create schema if not exists calc;

create or replace macro calc.index_marriage(married, marital_fertility) as
case
    when len(married::double[]) != len(marital_fertility::double[])
        then error('married and marital_fertility must have the same length')
    {{ proxdet.calc_check('married', 1, 'list_min(married::double[])', 'list_max(married::double[])') }}
    {{ proxdet.calc_check(
        'marital_fertility', none, 'list_min(marital_fertility::double[])', 'list_max(marital_fertility::double[])'
    ) }}
    when
        list_count(married::double[]) + list_count(marital_fertility::double[]) = 2 * len(married::double[])
        and list_sum(marital_fertility::double[]) > 0
        -- Appending makes copies. Without them, a null in any other row's list stops list_dot_product.
        then least(
            list_dot_product(list_append(married::double[], 0), list_append(marital_fertility::double[], 0))
            / list_sum(marital_fertility::double[]),
            1
        )
end;

create or replace macro calc.index_contraception(prevalence, effectiveness) as
case
    {{ proxdet.calc_check('prevalence', 1) }}
    {{ proxdet.calc_check('effectiveness', 1) }}
    when prevalence is not null and effectiveness is not null
        then greatest(1 - 1.08 * prevalence::double * effectiveness::double, 0.1)
end;

create or replace macro calc.index_infecundability(months) as
case
    {{ proxdet.calc_check('months') }}
    when months is not null then least(20 / (18.5 + months::double), 1)
end;

create or replace macro calc.index_abortion(tfr, total_abortion_rate, births_averted_per_abortion) as
case
    {{ proxdet.calc_check('tfr') }}
    {{ proxdet.calc_check('total_abortion_rate') }}
    {{ proxdet.calc_check('births_averted_per_abortion') }}
    when tfr::double + births_averted_per_abortion::double * total_abortion_rate::double = 0 then 1
    else tfr::double / (tfr::double + births_averted_per_abortion::double * total_abortion_rate::double)
end;

create or replace macro calc.log_share(index, cm, cc, ca, ci) as
case
    {% for name in ['index', 'cm', 'cc', 'ca', 'ci'] -%}
    {{ proxdet.calc_check(name, 1) }}
    {% endfor -%}
    {% set product = '(cm::double * cc::double * ca::double * ci::double)' -%}
    when index::double > 0 and {{ product }} > 0 and {{ product }} < 1
        then 100 * abs(ln(index::double) / ln({{ product }}))
end;
{% endmacro %}
