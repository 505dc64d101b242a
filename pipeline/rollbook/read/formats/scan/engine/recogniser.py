"""Run the recognition network on small pictures of one line each."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import onnxruntime  # type: ignore[import-untyped, unused-ignore]
import yaml  # type: ignore[import-untyped, unused-ignore]

from rollbook.read.formats.scan.engine.models import Model, unusable
from rollbook.read.formats.scan.image.raster import Grey

HEIGHT = 48
"""In pixels, of every picture that the network takes."""
_STRIDE = 8
"""It names one character, or none, for so many pixels of width."""
_BATCH_WIDTH = 512
"""Wider batches are no faster, and their scores take 10 KB for each pixel."""


@dataclass(frozen=True, slots=True)
class Letter:
    text: str
    at: float
    """How far along the picture it was seen, in pixels."""
    confidence: float


class Recogniser:
    def __init__(self, session: onnxruntime.InferenceSession, characters: Sequence[str]) -> None:
        self._session = session
        self._characters = ["", *characters, " "]

    def read(self, pictures: Sequence[Grey]) -> list[list[Letter]]:
        """Each is dark on white, and `HEIGHT` high. What is read in one does not depend on the others."""
        by_width: dict[int, list[int]] = defaultdict(list)
        for index, picture in enumerate(pictures):
            by_width[-(-picture.shape[1] // _STRIDE) * _STRIDE].append(index)
        found: list[list[Letter]] = [[] for _ in pictures]
        for width, indexes in by_width.items():
            count = max(_BATCH_WIDTH // width, 1)
            for batch in (indexes[start : start + count] for start in range(0, len(indexes), count)):
                scores = self._scores([pictures[index] for index in batch], width)
                for index, steps in zip(batch, scores, strict=True):
                    found[index] = self._decoded(steps)
        return found

    def fits_its_characters(self) -> bool:
        return self._scores([np.full((HEIGHT, HEIGHT), 255, np.uint8)], HEIGHT).shape[2:] == (len(self._characters),)

    def _scores(self, pictures: Sequence[Grey], width: int) -> np.ndarray:
        batch = np.ones((len(pictures), 3, HEIGHT, width), np.float32)
        for slot, picture in zip(batch, pictures, strict=True):
            slot[:, :, : picture.shape[1]] = picture / np.float32(127.5) - 1
        return np.asarray(self._session.run(None, {self._session.get_inputs()[0].name: batch})[0])

    def _decoded(self, steps: np.ndarray) -> list[Letter]:
        """A character that is named at several steps in a row stands there once."""
        letters: list[Letter] = []
        codes = steps.argmax(axis=1).tolist()
        for step, code in enumerate(codes):
            score = float(steps[step, code])
            if code and step and code == codes[step - 1]:
                last = letters[-1]
                letters[-1] = replace(last, at=last.at + _STRIDE / 2, confidence=max(last.confidence, score))
            elif code:
                letters.append(Letter(self._characters[code], (step + 0.5) * _STRIDE, score))
        return letters


@cache
def _loaded(model: Model) -> Recogniser | None:
    options = onnxruntime.SessionOptions()
    # Pages run side by side, which uses the cores better than threads within one.
    options.intra_op_num_threads = options.inter_op_num_threads = 1
    onnxruntime.disable_telemetry_events()
    session = onnxruntime.InferenceSession(str(model.network), options, providers=["CPUExecutionProvider"])
    if model.settings:
        settings = yaml.safe_load(model.settings.read_text(encoding="utf-8"))
        characters = [str(character) for character in settings["PostProcess"]["character_dict"]]
    else:
        characters = session.get_modelmeta().custom_metadata_map.get("character", "").removesuffix("\n").split("\n")
    recogniser = Recogniser(session, characters)
    return recogniser if recogniser.fits_its_characters() else None


def load_recogniser(model: Model, name: str) -> Recogniser:
    """Once in each process. `name` is the file that needs it."""
    try:
        recogniser = _loaded(model)
    # The errors of onnxruntime have no base class of their own.
    except Exception as error:
        raise unusable(model, name, f"cannot be loaded ({type(error).__name__})") from error
    if recogniser is None:
        raise unusable(model, name, "lacks the list of characters that belongs to it")
    return recogniser
