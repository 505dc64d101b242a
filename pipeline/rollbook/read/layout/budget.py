"""A bound on the work that one page may take. It counts steps and not seconds, so that results repeat."""

STEPS_PER_PAGE = 6_000_000
"""A step is about one comparison of two phrases or rules."""


class BudgetSpent(Exception):
    pass


class Budget:
    def __init__(self) -> None:
        self.left = STEPS_PER_PAGE

    def spend(self, steps: int) -> None:
        """Call it before the work."""
        self.left -= steps
        if self.left < 0:
            raise BudgetSpent
