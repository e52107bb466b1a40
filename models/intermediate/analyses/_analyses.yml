models:
  - name: int_leaders
    description: For each estimate, the determinant with the largest share, and those that are level with it.

  - name: int_result_findings
    description: The findings of data_quality that come from a survey's results.

  - name: int_scenario_edits
    description: The edits that the user's scenarios make to the inputs of each population and method.

  - name: int_scenario_gaps
    description: The names in a scenario that choose no population.

  - name: int_scenario_populations
    description: One row per scenario and population that it chooses.

  - name: int_scenarios
    description: The model's results on the inputs as the user's scenarios and the what-if grid edit them.

  - name: int_what_if_edits
    description: >-
      The edits of the what-if grid: one lever at a time, for each nation and region.
