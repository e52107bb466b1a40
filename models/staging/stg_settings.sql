{{ config(pre_hook="{{ proxdet.read_inputs() }}") }}

select * from {{ proxdet.input_table('settings') }}
