models:
  - name: stg_abortion_rates
    description: >-
      One row per survey and shipped abortion rate that it may take: those of its country's nearest period.

  - name: stg_births
    description: One row per live birth that a rate or a duration can draw on.

  - name: stg_effectiveness
    description: >-
      One row per table of effectiveness, contraceptive and age group, with the gaps filled from all ages and from
      `other`.

  - name: stg_figures
    description: One row per figure of a summary table or of a published study.

  - name: stg_methods
    description: One row per method of this build, shipped or the user's own, with its building blocks.

  - name: stg_needs
    description: What to tell a user where a method has no value for an index, for each survey and method.

  - name: stg_settings
    description: >-
      One row: the settings of this build, checked and with their defaults.

  - name: stg_survey_methods
    description: The methods that each survey is run by. A study's own figures take its method as published.

  - name: stg_surveys
    description: One row per survey that was read or study that was published, with the questions that it holds.

  - name: stg_women
    description: One row per woman who counts. A status is null where she was not asked.
