-- The model, applied to each variant of each population's inputs: the estimate, the two ends of its abortion rate's
-- range, and a total with its ages pooled as those that it is set against are. Scenarios and replicates are
-- variants too.
with inputs as (
    select * from {{ ref('proxdet', 'int_inputs') }}
),

ends as (
    select
        population_key,
        unnest(['lowest_rate', 'highest_rate']) as variant,
        unnest([lowest_rate, highest_rate]) as abortion_rate
    from {{ ref('proxdet', 'int_abortion_rates') }}
    where lowest_rate is not null
),

sides as (
    select unnest([population_key, base_key]) as one, unnest([base_key, population_key]) as other
    from {{ ref('proxdet', 'int_population_pairs') }}
),

pooled_totals as (
    select distinct totals.population_key, inputs.method_key
    from sides
    inner join inputs on sides.one = inputs.population_key
    inner join {{ ref('proxdet', 'int_populations') }} as totals on sides.other = totals.population_key
    where inputs.method.pooled and totals.dimension = 'total' and totals.source in ('microdata', 'simulated')
),

variants as (
    select *, 'estimate' as variant from inputs
    union all
    select inputs.* replace (ends.abortion_rate as abortion_rate), ends.variant -- noqa: AL09
    from inputs
    inner join ends on inputs.population_key = ends.population_key and inputs.method.abortion = 'rate'
    union all
    select * replace (struct_update(method, pooled := true) as method), 'pooled' as variant
    from inputs
    inner join pooled_totals using (population_key, method_key)
),

-- The offset keeps the filter below out of this step, where it would run the model a second time.
results as (
    select population_key, method_key, variant, method.pooled, unnest(apply_methods(method, variants))
    from variants
    offset 0 -- noqa: AM09
)

-- A printed Ca leaves the rate unused, and so its range.
select * from results
where variant in ('estimate', 'pooled') or abortion_source = 'rate'
