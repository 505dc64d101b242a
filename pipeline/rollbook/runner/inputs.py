"""What is in raw/: the documents, the settings, and a fingerprint of all that a publication depends on."""

import hashlib
import os
import re
import sys
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from rollbook.model.errors import RollbookError
from rollbook.model.version import __version__
from rollbook.project.folder import PACKAGE
from rollbook.project.settings import Snapshot, read_toml
from rollbook.project.transcriptions import Transcription, under_folder

if TYPE_CHECKING:
    from rollbook.project.profile import Profile

# Named here again because the modules that read them are too slow to import for a refresh with nothing to do.
_PROFILE = "catalog.toml"
_PROJECT_SETTINGS = ("decisions.toml", "vocabulary.toml")

_PASSED_OVER = re.compile(
    r"""
      \..* | ~\$.* | \#.*\# | .*~                                   # hidden files, office locks, editor backups
    | .*\.(bak|orig|rej|sw[a-p]|tmp|part|partial|crdownload|download|lnk|url)
    | .*:Zone\.Identifier
    | (eh)?thumbs\.db | desktop\.ini | icon\r | __macosx | @eadir | \$recycle\.bin | lost\+found
    """,
    re.IGNORECASE | re.VERBOSE | re.DOTALL,
)
_PAPERWORK = re.compile(r"(read[-_ ]?me|licen[cs]e|copying|notice)s?([-_. ].*)?|~.*", re.IGNORECASE | re.DOTALL)
"""Names that are seldom a catalog's. The content decides: a notice may well bring revised ratings."""
_TITLED_NOTICE = re.compile(r"notices?[-_ ].*", re.IGNORECASE | re.DOTALL)
_FEWEST_FIGURES = 4
"""A text with fewer numbers holds no row of a table."""
_LONGEST_NOTE_BYTES = 100_000
_SETTINGS_SLIP = re.compile(r"(catalog(ue)?|decision|vocabulary)s?\.(to?ml|tmol)\b.*|.*\.toml(\.txt)?", re.IGNORECASE)
"""As when an editor adds `.txt`, and the system hides that ending."""

_PAGE_PARTS = re.compile(r"(?i)(.+)[._-](?:files?|filer|dateien|fichiers|archivos|arquivos|bestanden|pliki|soubory)")
"""The folder in which a browser keeps the styles, scripts and pictures of a page that it saved."""
_CELL_OF_FIGURES = re.compile(rb"(?i)<td[^<>]*>(?:\s|<[^t/][^<>]*>)*\d")

_PAGED = (".pdf", ".png", ".jpg", ".jpeg", ".tif", ".tiff")

_LIBRARIES = (
    *("pypdfium2", "pdfplumber", "pdfminer_six", "pikepdf", "selectolax", "tinycss2", "openpyxl", "xlrd"),
    *("pillow", "huggingface_hub", "onnxruntime", "opencv_python", "opencv_python_headless", "numpy", "polars"),
)
"""Another version of one of these may read or reckon differently."""


@dataclass(frozen=True)
class Source:
    """A file that should be a catalog."""

    document_id: str
    path: Path
    sha256: str = ""
    size: int = 0
    fault: str | None = None
    """Why it cannot be read, where that is plain without reading it."""

    @property
    def name(self) -> str:
        return f"raw/{self.document_id}"

    @property
    def has_pages(self) -> bool:
        return self.path.suffix.lower() in _PAGED

    @property
    def ocr_models(self) -> str | None:
        """Once they are supplied, a file that was read without OCR is read again."""
        return os.environ.get("ROLLBOOK_OCR_MODELS") if self.has_pages else None

    @property
    def may_be_paperwork(self) -> bool:
        """It is passed over if it turns out to hold no figures."""
        return any(map(_PAPERWORK.fullmatch, self.document_id.split("/")))

    @property
    def is_plainly_paperwork(self) -> bool:
        """It is passed over even if it cannot be read."""
        return _is_plainly_paperwork(self.path.name)

    @property
    def folder(self) -> str:
        return self.document_id.partition("/")[0]


@dataclass(frozen=True)
class Inputs:
    sources: tuple[Source, ...]
    folders: tuple[str, ...]
    """Of the makers, as the file system spells them."""
    fingerprint: str
    snapshot: Snapshot
    """The settings and the typed files, as they were fingerprinted."""


def scan(raw: Path) -> Inputs:
    sources: dict[str, Source] = {}
    folders: set[str] = set()
    files = {path: tuple(map(composed, path.relative_to(raw).parts)) for path in files_in(raw)}
    snapshot = {path: path.read_bytes() for path, steps in files.items() if _is_setting(steps)}
    typed = {name for path in snapshot if path.name == _PROFILE for name in _typed_files(path, snapshot)}
    for path, steps in files.items():
        spelled = path.relative_to(raw).parts
        if path in snapshot:
            folders.update(spelled[:-1])
        elif "/".join(steps).casefold() in typed and path.is_file():
            snapshot[path] = path.read_bytes()
        elif not _is_note(path, steps):
            source = _source(path, steps)
            if source.document_id in sources:
                fault = "two files have this name, with its accents encoded in two ways. Remove or rename one."
                source = Source(source.document_id, path, fault=f"{source.name}: {fault}")
            sources[source.document_id] = source
            folders.update(() if source.fault else spelled[:1])
    if not sources and not typed:
        raise RollbookError(
            f"{raw} holds no catalog. Put each maker's files in a folder of its name, such as {raw / 'acme'}, "
            "or run `rollbook init` for the bundled ones."
        )
    _refuse_namesakes(raw, folders)
    content = (
        code_fingerprint(),
        [(composed(path.relative_to(raw).as_posix()), data) for path, data in snapshot.items()],
        [(s.document_id, s.sha256, s.fault, s.ocr_models) for s in sources.values()],
    )
    fingerprint = hashlib.sha256(ascii(content).encode()).hexdigest()
    return Inputs(tuple(sources.values()), tuple(sorted(folders, key=composed)), fingerprint, snapshot)


def transcriptions_of(inputs: Inputs, folder: Path, profile: "Profile") -> dict[str, list[Transcription]]:
    """Those of one maker's folder, by document_id. Case does not matter in their paths."""
    own = (path for path in inputs.snapshot if path.is_relative_to(folder))
    files = {composed(path.relative_to(folder.parent).as_posix()).casefold(): path for path in own}
    documents = {source.document_id.casefold(): source.document_id for source in inputs.sources}
    found: dict[str, list[Transcription]] = defaultdict(list)
    for number, entry in enumerate(profile.transcription, 1):
        file, document = (f"{composed(folder.name)}/{under_folder(path)}" for path in (entry.file, entry.document))
        at = f"{folder / _PROFILE}: [[transcription]] entry {number}"
        if file.casefold() not in files:
            raise RollbookError(f"{at}: there is no file raw/{file}. Put it back, correct `file`, or delete the entry.")
        if document.casefold() not in documents:
            raise RollbookError(f"{at}: there is no document raw/{document}. Correct `document`, or put it back.")
        data = inputs.snapshot[files[file.casefold()]]
        found[documents[document.casefold()]].append(Transcription(entry, f"raw/{file}", data))
    return found


def _is_setting(steps: tuple[str, ...]) -> bool:
    return steps[0] in _PROJECT_SETTINGS if len(steps) == 1 else steps[1:] == (_PROFILE,)


def _typed_files(profile: Path, snapshot: Snapshot) -> list[str]:
    """They are no documents. A profile with a fault names none here, and stops the refresh when it is loaded."""
    with suppress(RollbookError, TypeError, KeyError):
        files = (under_folder(entry["file"]) for entry in read_toml(profile, snapshot).get("transcription", ()))
        return [f"{composed(profile.parent.name)}/{file}".casefold() for file in files]
    return []


def composed(name: str) -> str:
    """macOS writes an accent or a voicing mark apart from its letter. Ids must not depend on that."""
    return unicodedata.normalize("NFC", name)


def files_in(raw: Path) -> list[Path]:
    """The documents and settings, in the same order on every system."""
    require_raw(raw)
    return list(_walk(raw, ()))


def require_raw(raw: Path) -> None:
    if not raw.is_dir():
        raise RollbookError(
            f"There is no folder {raw.absolute()}. "
            "Run `rollbook init` to make a project here, or name one with `rollbook -C DIR`."
        )


@cache
def code_fingerprint() -> str:
    """The version alone will not do: in a checkout, the code and the vocabulary change under one version."""
    digest = hashlib.sha256(ascii((__version__, library_versions())).encode())
    for folder, subfolders, names in os.walk(PACKAGE):
        subfolders[:] = sorted(set(subfolders) - {"__pycache__", "bundled_raw"})
        for name in sorted(name for name in names if not _PASSED_OVER.fullmatch(name)):
            digest.update(name.encode() + Path(folder, name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def library_versions() -> list[str]:
    """From the names of the installed distributions: importlib.metadata takes as long as a refresh with no work."""
    found: dict[str, str] = {}
    for folder in sys.path:
        with suppress(OSError):
            for path in sorted(Path(folder).glob("*.dist-info")):
                name, _, version = path.stem.partition("-")
                found.setdefault(name.lower().replace(".", "_"), version)
    return [f"{name} {found[name]}" for name in _LIBRARIES if name in found]


def _is_plainly_paperwork(name: str) -> bool:
    return bool(_PAPERWORK.fullmatch(name)) and not _TITLED_NOTICE.fullmatch(name)


def _is_note(path: Path, steps: tuple[str, ...]) -> bool:
    """Paperwork that need not be read: it belongs to no maker, or has no figures."""
    if not any(map(_PAPERWORK.fullmatch, steps)):
        return False
    if len(steps) == 1 and _is_plainly_paperwork(steps[0]):
        return True
    with suppress(OSError):
        if path.is_file() and path.stat().st_size <= _LONGEST_NOTE_BYTES:
            return len(re.findall(rb"\d+", path.read_bytes())) < _FEWEST_FIGURES
    return False


def _walk(folder: Path, above: tuple[Path, ...]) -> Iterator[Path]:
    if (real := folder.resolve()) in above:
        return  # a link back up the tree
    for path in sorted(folder.iterdir(), key=lambda path: composed(path.name)):
        if not _PASSED_OVER.fullmatch(path.name):
            found = _walk(path, (*above, real)) if path.is_dir() else (path,)
            yield from filter(_may_hold_tables, found) if _belongs_to_a_page(path) else found


def _belongs_to_a_page(folder: Path) -> bool:
    named = _PAGE_PARTS.fullmatch(folder.name) if folder.is_dir() else None
    return named is not None and any(folder.with_name(named[1] + end).is_file() for end in (".html", ".htm", ".xhtml"))


def _may_hold_tables(path: Path) -> bool:
    """Of the parts of a saved page: a linked document, a frame, or a sheet that was saved as a web page."""
    if path.suffix.lower() in (".html", ".htm") and path.is_file():
        return bool(_CELL_OF_FIGURES.search(path.read_bytes()))
    return path.suffix.lower() in (".pdf", ".xlsx", ".xls", ".csv")


def _source(path: Path, steps: tuple[str, ...]) -> Source:
    given = "/".join(steps)
    document_id = given.encode(errors="backslashreplace").decode()
    if document_id != given:
        fault = "its name is not valid Unicode. Rename it."
    elif path.name.lower() == _PROFILE:
        fault = f"a profile is read only as raw/<maker>/{_PROFILE}. Move it there."
    elif path.name.lower() in _PROJECT_SETTINGS:
        fault = f"this file is read only as raw/{path.name.lower()}. Move it there."
    elif _SETTINGS_SLIP.fullmatch(path.name):
        meant = next((f"raw/{name}" for name in _PROJECT_SETTINGS if path.name.lower()[:5] == name[:5]), None)
        folder = steps[0] if len(steps) > 1 else "<maker>"
        fault = f"settings are not read under this name. Rename it to {meant or f'raw/{folder}/{_PROFILE}'}."
    elif len(steps) == 1:
        fault = f"a catalog belongs in a folder that names its maker. Move it to raw/<maker>/{document_id}."
    elif ":" in steps[0]:
        fault = "a maker's name cannot hold a colon, which parts it from the designation. Rename the folder."
    elif not path.is_file():
        fault = "not a regular file, or a link to one that is gone. Put the catalog in its place, or remove it."
    else:
        try:
            with path.open("rb") as file:
                return Source(document_id, path, hashlib.file_digest(file, "sha256").hexdigest(), file.tell())
        except OSError as error:
            fault = f"cannot be opened: {error.strerror}. Check its permissions."
    return Source(document_id, path, fault=f"raw/{document_id}: {fault}")


def _refuse_namesakes(raw: Path, folders: set[str]) -> None:
    seen: dict[str, str] = {}
    for folder in sorted(folders):
        if (other := seen.setdefault(composed(folder).upper(), folder)) != folder:
            raise RollbookError(f"{raw / other} and {raw / folder} name the same maker. Merge the two folders.")
