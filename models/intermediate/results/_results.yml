models:
  - name: int_age_results
    description: The revised methods' results by age group, for each variant of the inputs.

  - name: int_described
    description: >-
      One row per population: its rates, with the notes that touch all its figures.

  - name: int_errors
    description: The jackknife's standard errors and the margins of intervals, of each estimate and each comparison.

  - name: int_estimates
    description: >-
      One row per population and method: the indices, shares and predicted TFR.

  - name: int_flags
    description: Every flag on a population's estimates, with its wording. A flag without a method touches them all.

  - name: int_indicators
    description: Each indicator of each population, with the jackknife's sum of squared deviations.

  - name: int_notes
    description: For each estimate and kind of figure, the flags that touch it, in brief.

  - name: int_official_tfr
    description: Under another window, the TFR of DHS's 36 months, which can be set against official figures.

  - name: int_regions
    description: >-
      The areas that fits and correlations rest on: whole ones, with all four indices and enough women.

  - name: int_results
    description: >-
      The model's results for each population, method and variant: the estimate, each end of the abortion rate's range,
      and a total with its ages pooled.

  - name: int_sampled
    description: The populations that get sampling errors, with their sums and what stays fixed across replicates.
