"""How each part's order code is put together, and which of a size's builds are listed as parts of their own."""

import re
from collections.abc import Sequence

from rollbook.model.schema.builds import PartBuild
from rollbook.model.schema.parts import Part
from rollbook.model.schema.staging import PrintedPart
from rollbook.model.schema.terms import Sealing
from rollbook.reconcile.offers import Offers


class SeriesBuilds:
    """The parts of one series. Some makers list `XR 5013` and `XR 5013 UU` apart, and others only the size."""

    def __init__(self, parts: Sequence[tuple[Part, PrintedPart]], offers: Offers) -> None:
        self._offers = offers
        self._listed: dict[tuple[str, str, str | None], str] = {
            (name.size, self._variant(part, name), part.sealing): part.part_id for part, name in parts
        }
        self._paired = {
            variant for size, variant, sealing in self._listed if (size, variant, _opposite(sealing)) in self._listed
        }

    def seals(self, part: Part, name: PrintedPart) -> dict[str, Sealing]:
        """Where other sizes are listed both open and sealed, a size that is listed one way is not made the other."""
        missing = self._variant(part, name) in self._paired and not self._twin(part, name)
        seals = self._offers.seals(name).items()
        return {code: sealing for code, sealing in seals if not (missing and sealing == _opposite(part.sealing))}

    def build(self, part: Part, name: PrintedPart, counterbored: bool) -> PartBuild:
        """`counterbored`: whether both of its rings are."""
        profile = self._offers.profile(part.maker)
        seal = self._seal_code(part, name)
        tail = self._variant(part, name) if profile.fact("suffix_last", name.series, name.suffix) else ""
        return PartBuild(
            part_id=part.part_id,
            suffix=name.suffix,
            order_stem=_without(_without(part.designation, seal), tail),
            order_tail=tail or None,
            seal_code=seal or None,
            twin_part_id=self._twin(part, name),
            counterbores=profile.fact("counterbores", name.series, name.suffix) if counterbored else None,
        )

    def _seal_code(self, part: Part, name: PrintedPart) -> str:
        own = (code for code, sealing in self._offers.seals(name).items() if sealing == part.sealing)
        return max((code for code in own if name.suffix.endswith(code)), key=len, default="")

    def _variant(self, part: Part, name: PrintedPart) -> str:
        return name.suffix.removesuffix(self._seal_code(part, name))

    def _twin(self, part: Part, name: PrintedPart) -> str | None:
        return self._listed.get((name.size, self._variant(part, name), _opposite(part.sealing)))


def _opposite(sealing: str | None) -> str:
    """Empty where the part is not listed as one or the other."""
    return {"open": "sealed", "sealed": "open"}.get(sealing or "", "")


def _without(designation: str, ending: str) -> str:
    spaced = r"[ -]*".join(map(re.escape, ending))
    return re.sub(rf"[ -]*{spaced}$", "", designation) if ending else designation
