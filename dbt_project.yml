name: proxdet
version: "1.4.0"
profile: proxdet
require-dbt-version: [">=1.11.0", "<1.13.0"]

test-paths: [tests/data]
clean-targets: [target, logs]

flags:
  send_anonymous_usage_stats: false
  # Some data tests span several marts. Under --select, they run only if all of those are built.
  indirect_selection: buildable

# Settings are vars. docs/settings.md lists them, and udfs/proxdet/settings/schema.py holds their defaults.

on-run-end:
  - "{{ proxdet.calc_functions() }}"

models:
  proxdet:
    # A table, since a view that calls a Python UDF would fail in every other client.
    +materialized: in_place
    reading:
      +schema: work
    staging:
      +schema: work
    intermediate:
      +schema: work
    marts:
      +contract:
        enforced: true

seeds:
  proxdet:
    +schema: reference
    # A seed's columns can change between releases, and dbt would load it into the table that it finds.
    +full_refresh: true
