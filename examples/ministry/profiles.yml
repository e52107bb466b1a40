ministry:
  target: dev
  outputs:
    dev:
      type: duckdb
      path: ministry.duckdb
      threads: 2
      config_options:
        # BI drivers still carry DuckDB 1.x, which cannot open the default format of 2.0.
        storage_compatibility_version: v1.0.0
      plugins:
        - module: proxdet.plugin
