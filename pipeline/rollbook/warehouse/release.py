"""A release: one publication in a folder or a zip file of its own, which needs no project around it."""

import atexit
import codecs
import hashlib
import json
import shutil
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project
from rollbook.warehouse.publications import DATABASE, EXPORT, Publication, disk

PROFILE = "https://datapackage.org/profiles/2.0/datapackage.json"
"""Version 2 of the standard is the first in which a field can say that an empty cell is no missing value."""

_PACKAGE, _CHECKSUMS = "datapackage.json", "SHA256SUMS"


def write_release(project: Project, publication: Publication, version: str, target: Path) -> None:
    """To a zip file if the name ends so, else to a folder. Nothing that is there is overwritten."""
    is_zip = target.suffix.lower() == ".zip"
    if target.exists() and (is_zip or not target.is_dir() or any(target.iterdir())):
        raise RollbookError(f"{target} is already there. Remove it, or name a new file or an empty folder.")
    for own in (project.raw, project.warehouse):
        if target.resolve().is_relative_to(own.resolve()):
            raise RollbookError(f"{target} lies in {own}, which a refresh works on. Name a place outside it.")
    target.parent.mkdir(parents=True, exist_ok=True)
    # Inside a folder that exists, since that may be a mount or a web server's root.
    partial = target / ".partial" if target.exists() else target.with_name(f".{target.name}.partial")
    disk.remove(partial)
    try:
        (_write_zip if is_zip else _write_folder)(partial, _members(publication, version))
        disk.flush_all(partial)
        if target.exists():
            for path in sorted(partial.iterdir(), key=lambda path: path.name == _CHECKSUMS):
                path.rename(target / path.name)
        else:
            partial.rename(target)
    finally:
        disk.remove(partial)


def unpacked_database(release: Path) -> Path:
    """DuckDB cannot open a file inside a zip. The copy goes when this process ends."""
    folder = tempfile.mkdtemp(prefix="rollbook-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    try:
        with zipfile.ZipFile(release) as archive:
            return Path(archive.extract(DATABASE, folder))
    except (zipfile.BadZipFile, zlib.error, KeyError, EOFError) as error:
        raise RollbookError(
            f"{release} is damaged, or is not what `rollbook export` writes: {error}. Fetch or export it again."
        ) from error


def _members(publication: Publication, version: str) -> Iterator[tuple[str, bytes]]:
    """Each file by its path in the release, and last their checksums as `sha256sum` lists them."""
    lines = []
    for name, content in _contents(publication, version):
        lines.append(f"{hashlib.sha256(content).hexdigest()}  {name}\n")
        yield name, content
    yield _CHECKSUMS, "".join(lines).encode()


def _contents(publication: Publication, version: str) -> Iterator[tuple[str, bytes]]:
    for stored, checksum in publication.receipt.checksums.items():
        path, name = publication.files.path(stored), stored.removeprefix(f"{EXPORT}/")
        if not path.is_file() or hashlib.sha256(content := path.read_bytes()).hexdigest() != checksum:
            raise RollbookError(
                f"{path} has been changed or lost since it was published, so nothing was exported. "
                "Restore it from a backup, or export another of `rollbook publications`."
            )
        if name == _PACKAGE:
            package = json.loads(content) | {"$schema": PROFILE, "version": version}
            package.pop("profile", None)  # of version 1, which earlier releases named
            content = (json.dumps(package, ensure_ascii=False, indent=2) + "\n").encode()
        yield name, content
        if name.endswith(".csv"):
            # Without the mark, Excel takes UTF-8 for the system's code page.
            yield f"excel/{path.stem}.excel.csv", codecs.BOM_UTF8 + content


def _write_folder(folder: Path, members: Iterator[tuple[str, bytes]]) -> None:
    for name, content in members:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content)


def _write_zip(path: Path, members: Iterator[tuple[str, bytes]]) -> None:
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members:
            # Without a time, so that the same publication gives the same file. Readable by all once unpacked.
            member = zipfile.ZipInfo(name)
            member.external_attr = 0o100644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
