"""Which hours of the Sun's paths have room for a label, and where each goes."""

from math import ceil, hypot
from typing import NamedTuple

_LETTER_PX, _LINE_PX = 9, 18  # Generous, for 12 px text in any usual font.
_DOT_PX = 7


class Dot(NamedTuple):
    """The Sun's position at a whole hour, in degrees with y upwards."""

    way: int  # Which path it is on.
    x: float
    y: float
    run: float  # With `rise`, the direction of its path.
    rise: float
    hour: int
    text: str


class Label(NamedTuple):
    """The dot's position in percent of the plot, and the label's offset from it in pixels."""

    way: int
    x_percent: float
    y_percent: float
    right_px: int
    down_px: int
    text: str


class _Box(NamedTuple):
    """A rectangle's centre and size, in pixels."""

    x: float
    y: float
    width: float
    height: float

    def overlaps(self, other: "_Box") -> bool:
        return (
            abs(self.x - other.x) < (self.width + other.width) / 2
            and abs(self.y - other.y) < (self.height + other.height) / 2
        )

    def holds(self, other: "_Box") -> bool:
        return (
            abs(self.x - other.x) <= (self.width - other.width) / 2
            and abs(self.y - other.y) <= (self.height - other.height) / 2
        )

    def grown(self, by_px: int) -> "_Box":
        return self._replace(width=self.width + 2 * by_px, height=self.height + 2 * by_px)


def hour_labels(
    dots: list[Dot], top: int, bottom: int, width_px: int, height_px: int
) -> list[Label]:
    """As many labels as fit in the plot, clear of each other and of every dot."""
    across_px, up_px = width_px / 360, height_px / (top - bottom)  # Pixels to a degree.
    marks = {dot: _Box(dot.x * across_px, (top - dot.y) * up_px, _DOT_PX, _DOT_PX) for dot in dots}
    plot = _Box(width_px / 2, height_px / 2, width_px, height_px)
    placed: list[_Box] = []
    labels = []
    # Multiples of three hours are placed first, then even hours.
    risen = (dot for dot in dots if dot.y >= 0)
    for dot in sorted(risen, key=lambda dot: (dot.hour % 3 > 0, dot.hour % 2 > 0, -dot.y)):
        mark, width = marks[dot], _LETTER_PX * len(dot.text) + 2
        # A label that touched another path's dot could be read as that dot's.
        avoided = [box.grown(0 if each.way == dot.way else 5) for each, box in marks.items()]
        for right, down in _offsets_px(dot.run * across_px, dot.rise * up_px, width):
            box = _Box(mark.x + right, mark.y + down, width, _LINE_PX)
            if plot.holds(box) and not any(map(box.overlaps, avoided + placed)):
                placed.append(box)
                percents = round(100 * mark.x / width_px, 1), round(100 * mark.y / height_px, 1)
                labels.append(Label(dot.way, *percents, right, down, dot.text))
                break
    return labels


def _offsets_px(run: float, rise: float, width: int) -> list[tuple[int, int]]:
    """Two places for a label, just clear of the dot: above the path, and below it."""
    length = hypot(run, rise) * (1 if run >= 0 else -1)
    right, down = -rise / length, -run / length
    # The label is clear once it has moved by half of both widths, or by half of both heights.
    # Use whole pixels, because a half would round either way with floating-point noise.
    clear_x, clear_y = (ceil((size + _DOT_PX) / 2) + 1 for size in (width, _LINE_PX))
    steps = 1 / max(abs(right) / clear_x, abs(down) / clear_y)
    return [(round(side * steps * right), round(side * steps * down)) for side in (1, -1)]
