"""The SQL macros and views of the warehouse. Loads and lives are computed here and nowhere else.

The SQL keeps to what DuckDB 1.1 reads. A macro's arguments are pasted into its body as written, so each is evaluated
in a subquery without tables, where no column of ours can capture a name of the caller's.
"""

from rollbook.warehouse.macros.declare import Macro
from rollbook.warehouse.macros.duties import DUTY, DUTY_CYCLE, PART_CYCLES, PART_DUTIES
from rollbook.warehouse.macros.equivalents import EQUIVALENTS
from rollbook.warehouse.macros.orders import PART_ORDERS
from rollbook.warehouse.macros.selections import NEAREST_BEARINGS, NEAREST_BY_CYCLE, SELECT_BEARINGS, SELECT_BY_CYCLE

__all__ = ["DUTY", "EQUIVALENTS", "MACROS", "SELECT_BEARINGS", "VIEWS", "Macro", "statements"]

MACROS = (
    PART_ORDERS,
    PART_DUTIES,
    DUTY,
    PART_CYCLES,
    DUTY_CYCLE,
    SELECT_BEARINGS,
    SELECT_BY_CYCLE,
    NEAREST_BEARINGS,
    NEAREST_BY_CYCLE,
)
"""Each after those that it calls."""

VIEWS = (EQUIVALENTS,)


def statements() -> list[str]:
    """What creates the macros and views, with their comments, once the tables exist in the current database."""
    made = []
    for macro in MACROS:
        made.append(f"CREATE MACRO {macro.signature} AS TABLE {macro.query}")
        made.append(_comment(f"MACRO TABLE {macro.name}", macro.description))
    for view in VIEWS:
        made.append(f"CREATE VIEW {view.name} AS {view.query}")
        made.append(_comment(f"VIEW {view.name}", view.description))
        made += [_comment(f"COLUMN {view.name}.{name}", text) for name, text in view.columns.items()]
    return made


def _comment(target: str, text: str) -> str:
    quoted = text.replace("'", "''")
    return f"COMMENT ON {target} IS '{quoted}'"
