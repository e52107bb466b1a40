# profiles.yml at the root is a copy of profiles/profiles.yml, since links do not survive a checkout on Windows.
proxdet:
  target: local
  outputs:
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
