models:
  - name: int_deliveries
    description: One row per recent delivery, with the mother's postpartum states. Twins are one delivery.

  - name: int_woman_ages
    description: One row per woman and age group that she is in, or was in during the fertility window.

  - name: int_women
    description: One row per woman, with her current status and her subgroups.
