"""GeoTIFF heights in any projection, through rasterio."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sunical.base.arrays import Floats
from sunical.base.findings import InputError, located
from sunical.terrain.earth import Fan, wrapped
from sunical.terrain.rays import Grid, Sheet, leaps

# A file is read in full for this many cells round the place, then at half the detail for twice as
# far, and so on. A cell then never spans more than 0.06°, and memory is bounded for any file.
_RADIUS_CELLS = 2000
_FOOT_METRES = 0.3048
_CLIFF_METRES = 100
_PADDED = "drops sheer to 0, which is read as sea. If that is a gap, mark it as nodata."


def sheets(paths: list[Path], fan: Fan) -> tuple[list[Sheet], list[str]]:
    """A sheet for each file that the fan reaches, finest first, and notes about the files."""
    project = lru_cache(maxsize=1)(partial(_projected, fan))  # Files often share a projection.
    found: list[tuple[float, Sheet]] = []
    notes = []
    for path in paths:
        with _opened(path) as file:
            rows, columns = _cells(file, points := project(file.crs))
            if not (_span(rows, file.height) and _span(columns, file.width)):
                continue
            if leaps(rows, columns).any() and file.width > np.ptp(columns) / 2:
                raise InputError(
                    "it goes round the world, and its two edges meet near the place. Cut out the "
                    "part on each side as a file of its own."
                )
            unit_metres = _height_unit_metres(file)
            if unit_metres != 1 and not file.units[0]:
                notes.append(f"{path} names no unit of height, so it is read in feet like its map.")
            cells_per_metre = math.hypot(rows[0, 1] - rows[0, 0], columns[0, 1] - columns[0, 0])
            found.append((cells_per_metre, partial(_grids, path, unit_metres, points)))
    return [sheet for _, sheet in sorted(found, key=lambda each: -each[0])], notes


def _cells(file: Any, points: Floats) -> tuple[Floats, Floats]:
    """The row and column of each projected knot, with the centre of the file's first cell at 0."""
    xs, ys = points
    if file.crs.is_geographic:  # The file may extend past 180°.
        middle = (file.bounds.left + file.bounds.right) / 2
        xs = middle + wrapped(xs - middle)
    a, b, c, d, e, f = (~file.transform)[:6]  # As rasterio's Affine names them.
    return d * xs + e * ys + f - 0.5, a * xs + b * ys + c - 0.5


def _projected(fan: Fan, crs: Any) -> Floats:
    """The x and y of each knot, or NaN where the projection does not reach."""
    from rasterio._err import CPLE_BaseError  # It has no public name.
    from rasterio.warp import transform

    points = np.full((2, *fan.latitudes.shape), np.nan)
    with suppress(CPLE_BaseError):
        for rays in np.array_split(np.arange(len(fan.latitudes)), 8):
            longitudes, latitudes = fan.longitudes[rays].ravel(), fan.latitudes[rays].ravel()
            flat = transform("EPSG:4326", crs, longitudes.tolist(), latitudes.tolist())
            points[:, rays] = np.reshape(flat, (2, len(rays), -1))
    return np.where(np.isfinite(points), points, np.nan)


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    with located(str(path)):
        try:
            import rasterio
        except ImportError:
            raise InputError("GeoTIFF needs the 'terrain' extra: pip install rasterio") from None
        try:
            with rasterio.Env(GDAL_CACHEMAX=32 * 2**20), warnings.catch_warnings():
                warnings.simplefilter("ignore", rasterio.errors.NotGeoreferencedWarning)
                # With any driver allowed, a file could name others to read, even on the network.
                with rasterio.open(path.absolute(), driver="GTiff") as file:
                    _check(file)
                    yield file
        except rasterio.errors.RasterioError as error:
            reason = error.__cause__ or error
            raise InputError(f"cannot be read as GeoTIFF ({reason}). Get it again.") from None


def _check(file: Any) -> None:
    crs = file.crs
    if not crs or not (crs.is_geographic or crs.is_projected) or file.transform.is_identity:
        raise InputError(
            "it does not say where on Earth it lies. Give it its projection, as with "
            "gdal_translate -a_srs."
        )
    if file.count > 2 or file.dtypes[0] == "uint8":
        raise InputError("it holds a picture, not heights. Use the elevation model, or remove it.")


def _height_unit_metres(file: Any) -> float:
    """The stated unit, which GDAL takes from a vertical system too, or else that of the map."""
    stated = (file.units[0] or "").lower()
    if re.search("foot|feet|ft", stated or file.crs.linear_units.lower()):
        return _FOOT_METRES
    if not re.fullmatch("m?|met.*", stated):
        raise InputError(f"its heights are in '{stated}'. Use a file in metres or feet.")
    return 1


def _grids(path: Path, unit_metres: float, points: Floats, fan: Fan) -> Iterator[Grid]:
    with _opened(path) as file:
        rows, columns = _cells(file, points[..., : len(fan.distances_metres)])
        whole = (_span(rows, file.height), _span(columns, file.width))
        step, window = 1, None
        while all(whole) and window != whole:
            around = np.array([-step, step]) * _RADIUS_CELLS
            down = _overlap(whole[0], _span(rows[0, 0] + around, file.height))
            across = _overlap(whole[1], _span(columns[0, 0] + around, file.width))
            if down and across:
                heights = _read(file, down, across, step)
                heights *= file.scales[0] * unit_metres
                heights += file.offsets[0] * unit_metres
                is_padded = file.nodata is None and _has_border_of_zeros(heights)
                cells = _within(rows, down, step), _within(columns, across, step)
                yield Grid(heights, *cells, 0.5, doubt=f"{path} {_PADDED}" if is_padded else "")
            step, window = 2 * step, (down, across)


def _read(file: Any, down: range, across: range, step: int) -> NDArray[np.float32]:
    """A window, averaged over `step` cells each way, with NaN where there is no data."""
    from rasterio.enums import Resampling

    window = ((down.start, down.stop), (across.start, across.stop))
    shape = (len(down[::step]), len(across[::step]))
    heights: NDArray[np.float32] = file.read(
        1, window=window, out_shape=shape, out_dtype="float32", resampling=Resampling.average
    )
    heights[file.read_masks(1, window=window, out_shape=shape) == 0] = np.nan
    return heights


def _has_border_of_zeros(heights_metres: NDArray[np.float32]) -> bool:
    """Whether zeros seem to be padding, as reprojection leaves: most of their edge is a cliff."""
    sample = heights_metres[:: 1 + len(heights_metres) // 200]
    west, east = sample[:, :-1], sample[:, 1:]
    shore_metres = (west + east)[(west == 0) != (east == 0)]
    return bool((shore_metres > _CLIFF_METRES).sum() > len(shore_metres) / 2)


def _span(cells: Floats, size: int) -> range:
    """The range of a file's rows, or columns, that covers these cell positions."""
    if np.isnan(cells).any():
        return range(0)
    return _overlap(range(math.floor(cells.min()), math.ceil(cells.max()) + 1), range(size))


def _overlap(first: range, second: range) -> range:
    return range(max(first.start, second.start), min(first.stop, second.stop))


def _within(cells: Floats, span: range, step: int) -> Floats:
    """Convert positions in a file to positions in a window that was read at every `step`."""
    return (cells + 0.5 - span.start) * len(span[::step]) / len(span) - 0.5
