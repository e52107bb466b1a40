{{ config(materialized='ephemeral') }}

-- The waist: from here on, microdata, replicates and summary tables take one path.
select * from {{ ref('int_microdata_inputs') }}
union all by name
select * from {{ ref('int_summary_inputs') }}
