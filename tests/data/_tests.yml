# A build that fails one of these publishes nothing, and prints the description.
data_tests:
  - name: assumptions_are_noted
    description: >-
      An assumed Ca and a missing index each have a flag, and every flag is in the notes of the rows that it touches.
  - name: effectiveness_is_usable
    description: >-
      Each row of seeds/effectiveness.csv has a known contraceptive and age group, and a value from 0 to 1.
  - name: errors_are_stated
    description: >-
      A standard error is a finite number whose interval holds the estimate, within the overall one, or is null
      with a flag that says why.
  - name: flags_have_wording
    description: >-
      Every flag is a row of seeds/flag_wording.csv.
  - name: computed_cc_is_floored
    description: >-
      A Cc that was computed, and not given, is no lower than the floor.
  - name: seed_keys_are_unique
    description: >-
      The seeds of methods, effectiveness, abortion rates and flags' wording each have one row per key.
  - name: levers_move_the_right_way
    description: >-
      On the what-if grid, a step of 0 gives the observed TFR, and more of an inhibitor never raises it.
  - name: methods_pick_known_blocks
    description: >-
      Each row of seeds/methods.csv picks from seeds/building_blocks.csv, names a table of seeds/effectiveness.csv
      that has a row for `other`, and has a total fecundity.
  - name: terms_sum_to_difference
    description: >-
      The five parts of an exact decomposition sum to the difference in TFR.
  - name: published_figures_are_reproduced
    description: >-
      Each printed figure is reproduced from its study's inputs, or seeds/published/published_differences.csv says
      why not.
  - name: shares_sum_to_100
    description: >-
      The four shares are all there and sum to 100, wherever the four indices are and one is below 1.
  - name: tfr_is_sum_of_rates
    description: >-
      From microdata, every method's observed TFR is 5 times the sum of the age-specific rates.
