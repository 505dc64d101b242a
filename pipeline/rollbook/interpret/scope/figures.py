"""Whether the figures and designations of a table are those of crossed roller bearings, or of another kind."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from statistics import median

from rollbook.interpret import judge
from rollbook.interpret.notation.designations import Designation
from rollbook.interpret.tables.table import mostly
from rollbook.interpret.vocabulary import Vocabulary
from rollbook.model.physics import OTHER_KINDS, STATIC_STRESS, WIDTH_SHARE
from rollbook.model.schema.sources import Observation

_ENOUGH = 3
"""The figures of fewer parts may be misprints."""
_ISO_NUMBER = re.compile(r"[1-7]\d{3,4}(?!\d)")
_BORE_CODE = 5
"""ISO 15: the last two digits of a designation times this are the bore."""

Part = tuple[Designation, dict[str, float]]


@dataclass(frozen=True)
class Likeness:
    objections: tuple[str, ...]
    """How the table is like one of another kind of bearing."""
    spelled: bool
    """Whether its designations are bore and width, as is the custom for crossed rollers, and its rings narrow."""
    suits: bool
    """Whether its ratings or its designations speak for crossed rollers, and no figures against."""


def likenesses(records: Iterable[object], names: Mapping[str, Designation], words: Vocabulary) -> dict[str, Likeness]:
    """For each table that is the first to print some part."""
    values: dict[str, dict[str, float]] = {}
    by_table: dict[str, list[Part]] = defaultdict(list)
    for seen in records:
        if isinstance(seen, Observation) and seen.table_id and seen.value and seen.subject in names:
            if seen.subject not in values:
                by_table[seen.table_id].append((names[seen.subject], values.setdefault(seen.subject, {})))
            values[seen.subject].setdefault(seen.attribute, seen.value)
    return {table_id: _likeness(parts, words) for table_id, parts in by_table.items()}


def _likeness(parts: Sequence[Part], vocabulary: Vocabulary) -> Likeness:
    columns = {name: [own.get(name) for _, own in parts] for name in {name for _, own in parts for name in own}}
    sizes = judge.envelopes_of(columns)
    measured = {law: judge.measures(law, columns, sizes) for law in OTHER_KINDS}
    typical = {law: median(found) for law, found in measured.items() if len(found) >= _ENOUGH}
    against = {law: why for law, (low, high, why) in OTHER_KINDS.items() if low < typical.get(law, 0) < high}
    standard = _has_standard_names(parts, vocabulary)
    spelled = mostly(name.spells(own.get("bore_mm", 0), own.get("width_mm", 0)) for name, own in parts)
    rated = STATIC_STRESS.allows(typical.get(STATIC_STRESS, 0))
    return Likeness(
        objections=(*against.values(), *["its designations are those of standard bearings"] * standard),
        spelled=spelled and WIDTH_SHARE not in against,
        suits=not against and (rated or (spelled and not standard)),
    )


def _has_standard_names(parts: Sequence[Part], vocabulary: Vocabulary) -> bool:
    """By the series, by a number such as 6205, or by bore codes that hold for several bores."""
    codes = ((re.search(r"\d+(\d\d)", name.text), own.get("bore_mm")) for name, own in parts)
    coded = [bore for code, bore in codes if code and int(code[1]) * _BORE_CODE == bore]
    if len(set(coded)) >= _ENOUGH and 2 * len(coded) > len(parts):
        return True
    return mostly(name.series in vocabulary.standard_series or bool(_ISO_NUMBER.match(name.text)) for name, _ in parts)
