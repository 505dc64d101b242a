"""The names under which one project's definitions stand among a host's."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import dagster as dg


@dataclass(frozen=True)
class Names:
    key_prefix: tuple[str, ...] = ()
    stem: str = ""
    """What the names of the job, the sensor and the steps begin with."""
    workplace: str = "steps"
    """The resource that takes the options of a run."""

    @classmethod
    def among_others(cls, key_prefix: str | Sequence[str] | None) -> "Names":
        steps = tuple(key_prefix.split("/") if isinstance(key_prefix, str) else key_prefix or ())
        own = "_".join(("rollbook", *(re.sub(r"\W", "_", step, flags=re.ASCII) for step in steps if step)))
        return cls(tuple(filter(None, steps)), f"{own}_", own)

    def key(self, *path: str) -> dg.AssetKey:
        return dg.AssetKey([*self.key_prefix, *"/".join(path).split("/")])

    def of(self, name: str) -> str:
        return self.stem + name

    @property
    def io_manager(self) -> str:
        return f"{self.stem or 'rollbook_'}tables"
