"""The commands about parts."""

from rollbook.cli.parts.duties import duty, select
from rollbook.cli.parts.lookups import equivalents, show
from rollbook.cli.parts.mounting import mount

__all__ = ["duty", "equivalents", "mount", "select", "show"]
