models:
  - name: int_study_analyses
    description: >-
      Our method mix, trials of total fecundity, fit across states and effectiveness, to set beside a study's.

  - name: int_study_changes
    description: Our changes between rounds, where they run from the round that a study's do.

  - name: int_study_estimates
    description: >-
      The estimates that a study's figures can stand beside: by its method, of its own inputs or of its round's
      microdata.

  - name: int_study_figures
    description: Our results, under the names that the seed published_figures gives to what the studies print.

  - name: int_study_indices
    description: Our indices, with what goes into and follows from them, to set beside a study's.
