"""The dbt-duckdb plugin, which registers the UDFs."""

from pathlib import Path
from typing import Any

import duckdb
from dbt.adapters.duckdb.plugins import BasePlugin
from dbt.flags import get_flags
from duckdb.sqltypes import VARCHAR

from proxdet.project import use_seeds_of


class Plugin(BasePlugin):
    def initialize(self, plugin_config: dict[str, Any]) -> None:
        use_seeds_of(Path(getattr(get_flags(), "PROJECT_DIR", None) or "."))

    def configure_connection(self, conn: duckdb.DuckDBPyConnection) -> None:
        # These read seeds as they load, so they wait until it is known which.
        from proxdet.model.bridge.udfs import register
        from proxdet.settings.schema import Settings

        register(conn)
        names = ["config", *Settings.model_fields]
        conn.create_function("proxdet_setting_names", lambda: names, [], duckdb.list_type(VARCHAR))
