name: ministry
profile: ministry

flags:
  send_anonymous_usage_stats: false
  # Under --select, skip proxdet's data tests that span marts which you do not build.
  indirect_selection: buildable
  # proxdet's generic tests then do not wait for models of yours that have the same names as its own.
  require_ref_searches_node_package_before_root: true

vars:
  # The ministry's own. proxdet does not take it, since all its settings are under proxdet_settings.
  country: Simulated country
  proxdet_settings:
    surveys:
      - model: stg_respondents
        births: {model: stg_children}
        id: simulated_2020
    abortion_rate: 20

models:
  ministry:
    marts:
      +materialized: table
  proxdet:
    # In schema main_proxdet, so that `surveys`, `flags` and the rest leave those names free.
    marts:
      +schema: proxdet
