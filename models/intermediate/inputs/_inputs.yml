models:
  - name: int_abortion_rates
    description: >-
      One row per population: its outside abortion rate per woman a year, with its range and its spread over ages.

  - name: int_age_reliability
    description: The reliability of each population's age groups, and of each pool of them.

  - name: int_area_abortion_rates
    description: >-
      The outside abortion rate per 1,000 women that each population takes: the user's, else the most local.

  - name: int_inputs
    description: >-
      One row per population and method: the inputs of the model, before any ages are pooled.

  - name: int_population_inputs
    description: >-
      One row per population: the rates that describe it whatever the method, and their reliability.

  - name: int_summary_inputs
    description: One row per population of a summary table or study, with its figures as columns.

  - name: int_summary_use
    description: Contraceptive prevalence and effectiveness from summary tables, by each table of effectiveness.
