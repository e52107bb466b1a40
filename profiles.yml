proxdet:
  target: local
  outputs:
    # A warehouse file, which also keeps respondents' rows in schema main_work.
    local:
      type: duckdb
      path: "{{ env_var('PROXDET_DATABASE', 'proxdet.duckdb') }}"
      threads: 2
      config_options:
        # BI drivers still carry DuckDB 1.x, which cannot open the default format of 2.0.
        storage_compatibility_version: v1.0.0
        autoinstall_known_extensions: false
      plugins:
        - module: proxdet.plugin

    # Keeps nothing: for trying a change of models or seeds. `proxdet build` uses it too, and exports the marts.
    memory:
      type: duckdb
      path: ":memory:"
      threads: 2
      config_options:
        temp_directory: "{{ env_var('PROXDET_TEMP_DIRECTORY', '.tmp') }}"
        autoinstall_known_extensions: false
      plugins:
        - module: proxdet.plugin
