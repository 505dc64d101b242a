"""What OCR found on each page, kept so that no page is recognised twice. No profile or vocabulary is in its key."""

import shutil
import zlib
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path


def missing_ocr(name: str) -> str | None:
    """Why the file cannot be read by OCR on this machine. Fetches the model if need be."""
    from rollbook.read.formats import scan

    try:
        scan.find_model(name)
    except scan.OcrUnavailable as error:
        return str(error)
    return None


@dataclass(frozen=True)
class PageCache:
    """A folder for each file's checksum, so that a renamed file keeps its pages. Without a folder nothing is kept."""

    folder: Path | None

    def load(self, sha256: str, index: int) -> bytes | None:
        """None where the page is missing, cut off or damaged."""
        if self.folder is None:
            return None
        try:
            packed = (self.folder / sha256 / f"{index}-{self._fingerprint}").read_bytes()
            zlib.decompress(packed)
        except (OSError, zlib.error):
            return None
        return packed

    def store(self, sha256: str, index: int, packed: bytes) -> None:
        if self.folder is not None:
            (self.folder / sha256).mkdir(parents=True, exist_ok=True)
            for outdated in (self.folder / sha256).glob(f"{index}-*"):
                outdated.unlink()
            (self.folder / sha256 / f"{index}-{self._fingerprint}").write_bytes(packed)

    def keep_only(self, sha256s: Collection[str]) -> None:
        for path in self.folder.glob("*") if self.folder else ():
            if path.name not in sha256s:
                shutil.rmtree(path, ignore_errors=True)

    @cached_property
    def _fingerprint(self) -> str:
        from rollbook.read.formats.scan.version import fingerprint

        return fingerprint()
