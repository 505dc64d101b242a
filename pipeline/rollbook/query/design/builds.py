"""A build: the choices that a designation leaves open."""

from dataclasses import asdict, dataclass

from rollbook.model.errors import RollbookError
from rollbook.model.schema.builds import PartBuild
from rollbook.model.schema.parts import Part
from rollbook.project.profile import matches
from rollbook.query.connection import Connection, records


@dataclass(frozen=True)
class Build:
    """The fields are parameters of the macros. None leaves the choice open."""

    sealed: bool | None = None
    clearance: str | None = None
    grade: str | None = None

    def joined(self, other: "Build") -> "Build":
        """Both an order code and options may make the choices, but they must not disagree."""
        own, others = asdict(self), asdict(other)
        for name, value in own.items():
            if None not in (value, others[name]) and str(value).upper() != str(others[name]).upper():
                raise RollbookError(f"The order code and the option `{name}` disagree. Leave out one of them.")
        return Build(**{name: others[name] if value is None else value for name, value in own.items()})


def build_of(connection: Connection, part: Part) -> PartBuild:
    for build in records(connection, PartBuild, "part_id = $1", part.part_id):
        return build
    # A warehouse from before `part_builds` knows only the designations.
    sealed = "part_id IN (SELECT part_id || code FROM part_options WHERE part_id = $1 AND meaning = 'sealed')"
    twins = records(connection, Part, sealed, part.part_id)
    return PartBuild(
        part_id=part.part_id,
        suffix="",
        order_stem=part.designation,
        order_tail=None,
        seal_code=None,
        twin_part_id=twins[0].part_id if twins else None,
        counterbores=None,
    )


def covers(series: str | None, part: Part, suffix: str = "") -> bool:
    """Whether a row's column `series` holds for the part."""
    return not series or matches(tuple(series.split()), part.series, suffix)
