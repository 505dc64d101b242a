"""`python -m rollbook.read.formats.scan FOLDER STAMP` prints the first file that needs OCR, for `make refresh`.

Files that have not changed since the file STAMP was written are not looked at again.
"""

import sys
from contextlib import suppress
from pathlib import Path

from rollbook.model.errors import RollbookError
from rollbook.read.formats import scan
from rollbook.read.formats.signatures import is_pdf


def first_in_need(folder: Path, stamp: Path) -> Path | None:
    since = stamp.stat().st_mtime if stamp.exists() else 0.0
    for path in sorted(folder.rglob("*")):
        # The refresh itself says what is wrong with a file that cannot be read.
        with suppress(OSError, RollbookError):
            if path.is_file() and path.stat().st_ctime >= since and _needs_ocr(path):
                return path
    return None


def _needs_ocr(path: Path) -> bool:
    with path.open("rb") as file:
        head = file.read(1024)
    if not is_pdf(head):
        return scan.is_picture(head)
    data, name = path.read_bytes(), path.name
    return bool(scan.pages_to_recognise(data, name, scan.read_pages(data, name, range(scan.page_count(data, name)))))


if __name__ == "__main__":
    print(first_in_need(*map(Path, sys.argv[1:3])) or "")
