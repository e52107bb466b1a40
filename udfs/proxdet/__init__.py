"""The proximate determinants of fertility, from DHS and NFHS surveys."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from proxdet.errors import ProxdetError
from proxdet.version import __version__

if TYPE_CHECKING:
    from proxdet.model.bridge.connection import register
    from proxdet.outputs.result import Result
    from proxdet.outputs.result import open_result as open  # noqa: F401
    from proxdet.pipeline import build, check
    from proxdet.simulation.survey import simulate

# `open` is left out, or `from proxdet import *` would hide Python's own.
__all__ = ["ProxdetError", "Result", "__version__", "build", "check", "register", "simulate"]

_HOMES = {
    "build": "pipeline.build",
    "check": "pipeline.check",
    "open": "outputs.result.open_result",
    "Result": "outputs.result.Result",
    "register": "model.bridge.connection.register",
    "simulate": "simulation.survey.simulate",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `proxdet --help` and the dbt plugin load only what they need."""
    if name not in _HOMES:
        raise AttributeError(f"module 'proxdet' has no attribute {name!r}")
    module, _, attribute = _HOMES[name].rpartition(".")
    return getattr(import_module(f"proxdet.{module}"), attribute)
