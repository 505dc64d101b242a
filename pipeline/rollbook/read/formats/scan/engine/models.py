"""Find the recognition model: in the folder that the user names, else at its publisher's hub repository."""

import os
import sys
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from rollbook.model.errors import UnreadableFile

FOLDER_VARIABLE = "ROLLBOOK_OCR_MODELS"
REPOSITORY = "PaddlePaddle/PP-OCRv6_small_rec_onnx"
REVISION = "b8f84f0b80c529de40b4fbb3544b84fa7233a513"
"""Pinned, so that a page reads the same next year."""
NETWORK, SETTINGS = "inference.onnx", "inference.yml"

_LIBRARIES = ("cv2", "onnxruntime", "huggingface_hub", "yaml")
_SUPPLY = (
    f"Fetch {NETWORK} and {SETTINGS} from https://huggingface.co/{REPOSITORY} into a folder, "
    f"and name that folder in the environment variable {FOLDER_VARIABLE}."
)


class OcrUnavailable(UnreadableFile):
    """A page needs OCR, and the libraries or the model are missing. The file itself may be sound."""


@dataclass(frozen=True, slots=True)
class Model:
    network: Path
    settings: Path | None
    """Lists the characters. None where the network's own file does."""


def find_model(name: str) -> Model:
    """`name` is the file that needs it. The hub is asked only for what its cache on this machine lacks."""
    if not all(map(find_spec, _LIBRARIES)):
        # This very Python has rollbook already, so pip adds the extra and looks for no package of that name.
        python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
        raise OcrUnavailable(
            f'{name}: reading it takes OCR, which is not installed. Run: {python} -m pip install "rollbook[ocr]"'
        )
    if folder := chosen_folder():
        if model := model_in(folder):
            return model
        raise OcrUnavailable(
            f"{name}: reading it takes OCR, and {FOLDER_VARIABLE} names {folder}, which holds no model. {_SUPPLY}"
        )
    return Model(_fetched(NETWORK, name), _fetched(SETTINGS, name))


def chosen_folder() -> Path | None:
    value = os.environ.get(FOLDER_VARIABLE)
    return Path(value).expanduser() if value else None


def model_in(folder: Path) -> Model | None:
    """The publisher's files, loose or in a clone of the repository; else an export with `rec` in its name."""
    for pattern in (NETWORK, f"*rec*/{NETWORK}", "*rec*.onnx"):
        if network := max(folder.glob(pattern), default=None):
            settings = network.with_suffix(".yml")
            return Model(network, settings if settings.is_file() else None)
    return None


def unusable(model: Model, name: str, cause: str) -> OcrUnavailable:
    return OcrUnavailable(f"{name}: reading it takes OCR, and the model {model.network} {cause}. {_SUPPLY}")


def _fetched(file: str, name: str) -> Path:
    from huggingface_hub import hf_hub_download, try_to_load_from_cache

    if isinstance(cached := try_to_load_from_cache(REPOSITORY, file, revision=REVISION), str):
        return Path(cached)
    try:
        return Path(hf_hub_download(REPOSITORY, file, revision=REVISION))
    # What the client raises depends on its version and on the HTTP library under it.
    except Exception as error:
        raise OcrUnavailable(
            f"{name}: reading it takes OCR, and the model could not be downloaded ({type(error).__name__}). "
            f"Try again when this machine is online, or do it by hand. {_SUPPLY}"
        ) from error
