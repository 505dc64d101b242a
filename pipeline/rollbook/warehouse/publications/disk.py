"""File operations of which a kill or a power cut leaves either all or nothing."""

import hashlib
import os
import shutil
import stat
import sys
from contextlib import suppress
from pathlib import Path

DISCARDED = ".discarded"

_AT_FDCWD, _RENAME_EXCHANGE = -100, 2


def checksum(path: Path) -> str:
    """Empty for a file that cannot be read."""
    try:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return ""


def copy(source: Path, target: Path, *, shared: bool = False) -> None:
    """A file or a folder of files, if it exists. With `shared` both names may stand for the same bytes on disk."""
    if source.is_dir():
        target.mkdir(parents=True)
        for path in source.iterdir():
            copy(path, target / path.name, shared=shared)
    elif source.exists():
        if shared:
            with suppress(OSError):  # not every file system has hard links
                os.link(source.resolve(), target)
                return
        shutil.copyfile(source, target)


def write(path: Path, text: str) -> None:
    partial = path.with_name(f".{path.name}.new")
    partial.write_text(text, encoding="ascii")
    flush(partial)
    partial.replace(path)
    flush(path.parent)


def copy_mode(source: Path, target: Path) -> None:
    """If both exist. Some mounts have no permissions of their own, and refuse any change to them."""
    with suppress(OSError):
        shutil.copymode(source, target)


def flush_all(path: Path, *, drive: bool = True) -> None:
    for inner in path.iterdir() if path.is_dir() else ():
        flush_all(inner, drive=False)
    flush(path, drive=drive)


def flush(path: Path, *, drive: bool = True) -> None:
    """On macOS fsync stops at the drive's cache. `drive` empties that too, which is slow and serves all files."""
    try:
        # Windows flushes only what is open for writing, and no folder.
        descriptor = os.open(path, os.O_RDWR if os.name == "nt" else os.O_RDONLY)
    except (PermissionError, FileNotFoundError):
        return
    try:
        os.fsync(descriptor)
        if drive and sys.platform == "darwin":
            import fcntl

            with suppress(OSError):  # a network share may not know it
                fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
    except OSError:
        if path.is_file():  # not every file system can flush a folder
            raise
    finally:
        os.close(descriptor)


def discard(folder: Path) -> None:
    """It loses its name first, so that half a folder is never taken for a whole one."""
    aside = folder.with_name(DISCARDED)
    remove(aside)
    if folder.exists():
        folder.rename(aside)
        remove(aside)


def remove(path: Path) -> None:
    """Whatever has this name, as far as the system allows. A link is not followed."""
    with suppress(OSError):
        if path.is_dir() and not path.is_symlink():
            for inner in list(path.iterdir()):
                remove(inner)
            path.rmdir()
        elif os.path.lexists(path):
            unprotect(path)
            path.unlink()


def unprotect(path: Path) -> None:
    """Windows neither deletes nor replaces a file that is marked read-only."""
    if os.name == "nt" and path.is_file():
        path.chmod(stat.S_IWRITE)


def replace(new: Path, place: Path) -> None:
    """Give `new` the name `place`. What a folder displaces is left beside `new`, or under its name."""
    if not new.is_dir() or not os.path.lexists(place):
        unprotect(place)
        new.replace(place)
    elif not _exchange(new, place):
        remove(aside := new.with_name(f"{new.name}.old"))
        place.rename(aside)
        new.rename(place)


def _exchange(one: Path, other: Path) -> bool:
    """Swap two names in one step, which Python has no call for. False where the system cannot."""
    if sys.platform != "linux":
        return False
    import ctypes

    rename = getattr(ctypes.CDLL(None), "renameat2", None)
    return bool(rename and rename(_AT_FDCWD, bytes(one), _AT_FDCWD, bytes(other), _RENAME_EXCHANGE) == 0)
