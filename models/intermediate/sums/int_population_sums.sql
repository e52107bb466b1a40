-- Each population's weighted sums, by age group and by months since delivery.
{{ proxdet.all_sums('population_key') }}
