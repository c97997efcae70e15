"""The Moon's face on each day: a small drawing, and a caption."""

from functools import cache

import numpy as np
from markupsafe import Markup

from sunical.base.arrays import Floats
from sunical.sky.phases import moon_faces
from sunical.text.language import Language

_STEPS = 14  # Drawings from new to full. The waning half mirrors them.
_NAMES = np.array([[f"{side}{step}" for step in range(_STEPS + 1)] for side in "lr"], dtype=object)


@cache
def face_drawings() -> dict[str, str]:
    """SVG paths of the lit part of a disc of radius 7: half a circle and half an ellipse."""
    drawings = {}
    for step in range(_STEPS + 1):
        terminator = 7 * np.cos(np.pi * step / _STEPS)
        for side, sweep in (("r", 1), ("l", 0)):
            bulge = sweep if terminator < 0 else 1 - sweep
            drawings[f"{side}{step}"] = (
                f"M0-7A7 7 0 0 {sweep} 0 7A{abs(terminator):.1f} 7 0 0 {bulge} 0-7"
            )
    return drawings


@cache
def face_symbols() -> Markup:
    symbol = '<symbol id="{}" viewBox="-7 -7 14 14"><path d="{}"/></symbol>'
    return Markup("".join(symbol.format(*drawing) for drawing in face_drawings().items()))


def faces_and_captions(
    noons_s: Floats, latitude: float, language: Language
) -> tuple[list[str], list[str]]:
    """The name of the drawing for each instant, and the percentage that is lit."""
    signed = moon_faces(noons_s)
    lit, is_waxing = np.abs(signed), signed > 0
    # A waxing Moon is lit on the right in the north, and on the left in the south.
    is_right = is_waxing == (latitude >= 0)
    steps = (np.arccos(1 - 2 * lit) / np.pi * _STEPS).round()
    faces = _NAMES[is_right.astype(np.int64), steps.astype(np.int64)].tolist()
    return faces, language.percents(lit)
