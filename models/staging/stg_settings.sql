select * from {{ proxdet.input_table('settings') }}
