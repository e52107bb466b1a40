exposures:
  - name: report
    label: report.html
    type: dashboard
    description: >-
      The offline page of findings and charts. `proxdet build` writes it from these marts, after dbt has built them.
    owner: {name: proxdet}
    depends_on:
      - ref('proxdet', 'age_indices')
      - ref('proxdet', 'age_projections')
      - ref('proxdet', 'age_uncertainty')
      - ref('proxdet', 'boundaries')
      - ref('proxdet', 'build_info')
      - ref('proxdet', 'build_methods')
      - ref('proxdet', 'codebook')
      - ref('proxdet', 'comparisons')
      - ref('proxdet', 'contributions')
      - ref('proxdet', 'data_quality')
      - ref('proxdet', 'fecundity_sensitivity')
      - ref('proxdet', 'fertility_cascade')
      - ref('proxdet', 'flags')
      - ref('proxdet', 'gap_change')
      - ref('proxdet', 'gap_to_total')
      - ref('proxdet', 'indicator_fit')
      - ref('proxdet', 'indicators')
      - ref('proxdet', 'indices')
      - ref('proxdet', 'method_agreement')
      - ref('proxdet', 'method_inputs')
      - ref('proxdet', 'method_mix')
      - ref('proxdet', 'method_range')
      - ref('proxdet', 'model_fit')
      - ref('proxdet', 'model_fit_by_age')
      - ref('proxdet', 'population_inputs')
      - ref('proxdet', 'projection_fit')
      - ref('proxdet', 'projections')
      - ref('proxdet', 'published_comparison')
      - ref('proxdet', 'sample_characteristics')
      - ref('proxdet', 'scenarios')
      - ref('proxdet', 'share_ranks')
      - ref('proxdet', 'surveys')
      - ref('proxdet', 'target_prevalence')
      - ref('proxdet', 'tfr_trends')
      - ref('proxdet', 'uncertainty')
      - ref('proxdet', 'what_if')

  - name: workbook
    label: tables.xlsx
    type: analysis
    description: The tables for print. `proxdet build` writes them from these marts, after dbt has built them.
    owner: {name: proxdet}
    depends_on:
      - ref('proxdet', 'age_indices')
      - ref('proxdet', 'age_uncertainty')
      - ref('proxdet', 'build_methods')
      - ref('proxdet', 'change_exact')
      - ref('proxdet', 'codebook')
      - ref('proxdet', 'comparisons')
      - ref('proxdet', 'contributions')
      - ref('proxdet', 'data_quality')
      - ref('proxdet', 'fecundity_sensitivity')
      - ref('proxdet', 'fertility_cascade')
      - ref('proxdet', 'flags')
      - ref('proxdet', 'gap_change')
      - ref('proxdet', 'gap_to_total')
      - ref('proxdet', 'indicators')
      - ref('proxdet', 'indices')
      - ref('proxdet', 'method_agreement')
      - ref('proxdet', 'method_inputs')
      - ref('proxdet', 'method_mix')
      - ref('proxdet', 'population_inputs')
      - ref('proxdet', 'sample_characteristics')
      - ref('proxdet', 'scenarios')
      - ref('proxdet', 'share_ranks')
      - ref('proxdet', 'surveys')
      - ref('proxdet', 'target_prevalence')
      - ref('proxdet', 'tfr_trends')
      - ref('proxdet', 'uncertainty')
