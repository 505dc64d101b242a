"""Crossed roller bearing catalogs as one traceable DuckDB warehouse.

>>> import rollbook
>>> with rollbook.Warehouse("my-project") as warehouse:
...     parts = warehouse.table("parts")
"""

from importlib import import_module
from typing import TYPE_CHECKING

from rollbook.model.errors import RollbookError
from rollbook.model.version import __version__

if TYPE_CHECKING:
    from rollbook.api import Warehouse, publications, publish, refresh, rollback
    from rollbook.query.datasheet import DataSheet

__all__ = ["DataSheet", "RollbookError", "Warehouse", "__version__", "publications", "publish", "refresh", "rollback"]

_LAZY = dict.fromkeys(("Warehouse", "publications", "publish", "refresh", "rollback"), "rollbook.api")
_LAZY["DataSheet"] = "rollbook.query.datasheet"


def __getattr__(name: str) -> object:
    """Import the API on first use, because every command and worker process imports this package."""
    if name not in _LAZY:
        raise AttributeError(f"module 'rollbook' has no attribute {name!r}")
    return getattr(import_module(_LAZY[name]), name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
