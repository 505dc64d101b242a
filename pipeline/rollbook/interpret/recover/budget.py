"""Searches are counted in steps, not seconds, so that a result repeats on any machine."""

from dataclasses import dataclass

MOST_COLUMNS = 48
"""More than any maker's table has. A longer row is several rows run together."""


class Unrecoverable(Exception):
    """A table whose columns cannot be restored. The text says why, and becomes its finding."""


@dataclass
class Budget:
    steps: int

    def spend(self, steps: int = 1) -> None:
        self.steps -= steps
        if self.steps < 0:
            raise Unrecoverable("its columns can be read in too many ways to try them all")
