"""Small catalogs for tests. Cells are parted by `|`, which stands for a tab."""

import math
import textwrap
from collections import defaultdict

from rollbook.calc.calculate import calculate
from rollbook.check.agreement import disagreements
from rollbook.check.schemas import breaches
from rollbook.interpret import interpret, maker_of
from rollbook.interpret.vocabulary import load_vocabulary
from rollbook.model.schema import CALCULATED, RECONCILED, STAGED
from rollbook.model.schema.frames import to_frames
from rollbook.model.schema.review import Finding
from rollbook.model.schema.sources import Observation
from rollbook.project.profile import Profile
from rollbook.read import read_document
from rollbook.reconcile import reconcile

VOCABULARY = load_vocabulary()
NO_PROFILE = Profile()
HEADER = ["Model", "d", "D", "B", "C (kN)", "C0 (kN)", "Mass (kg)"]
MAIN = ("bore_mm", "outside_diameter_mm", "width_mm", "c_kn", "c0_kn", "mass_kg")


def sizes(series="XR", bores=(50, 60, 70, 80, 90, 100)):
    """Rows of an invented series whose ratings and masses obey the laws of bearings."""
    rows = []
    for bore in bores:
        mean = bore + 15
        figures = (2.1 * mean**0.5, 0.32 * mean, 0.88 * math.pi * mean * 15 * 13 * 7.85e-6)
        rows.append([f"{series} {bore}13", bore, bore + 30, 13, *(float(f"{figure:.3g}") for figure in figures)])
    return rows


def table(rows, header=HEADER):
    return "".join(
        "|".join(f"{c:g}" if isinstance(c, float) else str(c) for c in row) + "\n" for row in (header, *rows)
    )


def records_of(source, document_id="acme/catalog.txt", profile=NO_PROFILE):
    data = source if isinstance(source, bytes) else textwrap.dedent(source).lstrip("\n").replace("|", "\t").encode()
    return interpret(read_document(data, document_id), document_id, str(hash(data)), profile, VOCABULARY).records


def of_kind(kind, source, **options):
    return [record for record in records_of(source, **options) if isinstance(record, kind)]


def parts_of(source, **options):
    """The values of each designation. A doubted value is left out, so that a test cannot pass on a guess."""
    parts = defaultdict(dict)
    for cell in of_kind(Observation, source, **options):
        if not cell.doubt:
            parts[cell.subject.partition(":")[2]][cell.attribute] = cell.value
    return dict(parts)


def checks_of(source, **options):
    return [finding.check_name for finding in of_kind(Finding, source, **options)]


def warehouse_of(documents, decisions=(), profile=NO_PROFILE):
    """Every reconciled and calculated table, checked against its schema. A single text is one document."""
    documents = documents if isinstance(documents, dict) else {"acme/catalog.txt": documents}
    records = [record for name, source in documents.items() for record in records_of(source, name, profile)]
    staging, profiles = to_frames(STAGED, records), {maker_of(name): profile for name in documents}
    frames = reconcile(staging, disagreements(staging), decisions, profiles)
    frames |= calculate(staging, frames, profiles)
    assert breaches(STAGED, staging) + breaches(RECONCILED | CALCULATED, frames) == []
    return frames


def rows(frames, name, *columns, **equal):
    frame = frames[name].filter(**equal) if equal else frames[name]
    return frame.select(columns).rows() if len(columns) > 1 else frame[columns[0]].to_list()
