# Run this with:  proxdet build --config config.yml --out out
# Paths start from this file's folder. Put Windows paths in single quotes. Flags win over this file.

surveys:
  - summary_table.csv
  - summary_table_by_age.csv
  # A survey file as downloaded:
  # - 'C:\data\IAIR7EDT.ZIP'
  # A survey file with settings of its own:
  # - path: my_export.csv
  #   id: KE2022
  #   where: {country: Kenya}
  #   weight: sample_weight
  #   cluster: [county, psu]
  #   columns: {v008: interview_cmc, v025: place}
  #   codes: {v025: {town: 1, village: 2}}
  #   abortion_rates: {Nairobi: 45}

# Abortions per 1,000 women aged 15-49, for areas that have no rate of their own.
# abortion_rate: 30
# abortion_range: [15, 60]

# A method of your own, changed from a shipped one.
# custom_methods:
#   - {name: mine, like: singh_2022, total_fecundity: 15.3}

# Further subgroups of survey files.
# by: [v130]

target_tfr: 2.1

scenarios:
  - name: Ten points more contraception
    prevalence: {shift: 0.10}
  - name: Fewer teenage marriages
    surveys: [example_ages]
    married: {set: 0.05, ages: [15-19]}
