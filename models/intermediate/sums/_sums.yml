models:
  - name: int_age_counts
    description: >-
      One row per population with women and age group: the counts that stay fixed across replicates.

  - name: int_age_sums
    description: Weighted sums of women, their years and their births, by slice, cluster and age group.

  - name: int_delivery_sums
    description: Weighted sums of recent deliveries and their postpartum states, by slice, cluster and group of months.

  - name: int_exposed_sums
    description: >-
      Weighted sums of women in a union, and of the sexually exposed outside one, by slice, cluster and age group.

  - name: int_indicator_sums
    description: The weighted sums behind the indicators, for each cluster.

  - name: int_memberships
    description: >-
      The slices that women are summed into. A slice is the women of one subgroup in one of the smallest areas.

  - name: int_population_sums
    description: >-
      One row per population with women: its sums over all its clusters.

  - name: int_populations
    description: One row per population, from microdata or a summary table, in the order of display.

  - name: int_slices
    description: The populations that each slice counts towards.

  - name: int_subgroups
    description: The populations that have women, each with the profiles of its women.
