"""What a page's reading depends on besides its file."""

import hashlib
from contextlib import suppress
from functools import cache
from importlib import metadata
from pathlib import Path

from rollbook.read.formats.scan.engine import models


def fingerprint() -> str:
    """Of this code, its libraries and the model."""
    folder = models.chosen_folder()
    model = models.model_in(folder) if folder else None
    stamp = (model.network.name, model.network.stat().st_size) if model else folder or models.REVISION
    return hashlib.sha256(repr((_code_and_libraries(), stamp)).encode()).hexdigest()[:16]


@cache
def _code_and_libraries() -> str:
    digest = hashlib.sha256()
    for path in sorted(Path(__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    for library in ("onnxruntime", "opencv-python-headless", "pypdfium2", "pillow"):
        with suppress(metadata.PackageNotFoundError):
            digest.update(metadata.version(library).encode())
    return digest.hexdigest()
