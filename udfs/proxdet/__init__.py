"""The proximate determinants of fertility, from DHS and NFHS surveys."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from proxdet.errors import ProxdetError
from proxdet.version import __version__

if TYPE_CHECKING:
    from proxdet.model.bridge.connection import register
    from proxdet.outputs.result import Result
    from proxdet.pipeline import build, check
    from proxdet.simulation.survey import simulate

__all__ = ["ProxdetError", "Result", "__version__", "build", "check", "register", "simulate"]

_HOMES = {
    "build": "pipeline",
    "check": "pipeline",
    "Result": "outputs.result",
    "register": "model.bridge.connection",
    "simulate": "simulation.survey",
}


def __getattr__(name: str) -> Any:
    """Import on first use, so that `proxdet --help` and the dbt plugin load only what they need."""
    if name not in _HOMES:
        raise AttributeError(f"module 'proxdet' has no attribute {name!r}")
    return getattr(import_module(f"proxdet.{_HOMES[name]}"), name)
