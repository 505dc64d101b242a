"""What is in raw/: the documents, the settings, and a fingerprint of all that a publication depends on."""

import hashlib
import os
import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from rollbook.model.errors import RollbookError
from rollbook.model.version import __version__
from rollbook.project.folder import PACKAGE

# Named here again because the modules that read them are too slow to import for a refresh with nothing to do.
_PROFILE = "catalog.toml"
_PROJECT_SETTINGS = ("decisions.toml", "vocabulary.toml")

_PASSED_OVER = re.compile(
    r"""
      \..* | ~.* | \#.*\# | .*~                                     # hidden files, office locks, editor backups
    | .*\.(bak|orig|rej|sw[a-p]|tmp|part|partial|crdownload|download|lnk|url)
    | .*:Zone\.Identifier
    | (read[-_ ]?me|licen[cs]e|copying|notice)s?([-_. ].*)?
    | (eh)?thumbs\.db | desktop\.ini | icon\r | __macosx | @eadir | \$recycle\.bin | lost\+found
    """,
    re.IGNORECASE | re.VERBOSE | re.DOTALL,
)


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
    def folder(self) -> str:
        return self.document_id.partition("/")[0]


@dataclass(frozen=True)
class Inputs:
    sources: tuple[Source, ...]
    folders: tuple[str, ...]
    """Of the makers."""
    fingerprint: str


def scan(raw: Path) -> Inputs:
    sources, settings = [], []
    for path in files_in(raw):
        steps = path.relative_to(raw).parts
        is_setting = steps[0] in _PROJECT_SETTINGS if len(steps) == 1 else steps[1:] == (_PROFILE,)
        if is_setting:
            settings.append((steps, path.read_bytes()))
        else:
            sources.append(_source(path, steps))
    if not sources:
        raise RollbookError(
            f"{raw} holds no catalog. Put each maker's files in a folder of its name, such as {raw / 'acme'}, "
            "or run `rollbook init` for the bundled ones."
        )
    folders = {source.folder for source in sources if not source.fault} | {s[0] for s, _ in settings if len(s) > 1}
    _refuse_namesakes(raw, folders)
    content = (code_fingerprint(), settings, [(s.document_id, s.sha256, s.fault) for s in sources])
    return Inputs(tuple(sources), tuple(sorted(folders)), hashlib.sha256(ascii(content).encode()).hexdigest())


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
    digest = hashlib.sha256(__version__.encode())
    for folder, subfolders, names in os.walk(PACKAGE):
        subfolders[:] = sorted(set(subfolders) - {"__pycache__", "bundled_raw"})
        for name in sorted(name for name in names if not _PASSED_OVER.fullmatch(name)):
            digest.update(name.encode() + Path(folder, name).read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _walk(folder: Path, above: tuple[Path, ...]) -> Iterator[Path]:
    if (real := folder.resolve()) in above:
        return  # a link back up the tree
    for path in sorted(folder.iterdir(), key=lambda path: path.name):
        if not _PASSED_OVER.fullmatch(path.name):
            yield from _walk(path, (*above, real)) if path.is_dir() else (path,)


def _source(path: Path, steps: tuple[str, ...]) -> Source:
    given = "/".join(steps)
    document_id = given.encode(errors="backslashreplace").decode()
    if document_id != given:
        fault = "its name is not valid Unicode. Rename it."
    elif path.name.lower() == _PROFILE:
        fault = f"a profile is read only as raw/<maker>/{_PROFILE}. Move it there."
    elif path.name.lower() in _PROJECT_SETTINGS:
        fault = f"this file is read only as raw/{path.name.lower()}. Move it there."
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
        if (other := seen.setdefault(folder.upper(), folder)) != folder:
            raise RollbookError(f"{raw / other} and {raw / folder} name the same maker. Merge the two folders.")
