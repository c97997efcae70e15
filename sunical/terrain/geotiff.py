"""GeoTIFF heights in any projection, through rasterio."""

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import lru_cache, partial
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sunical.base.arrays import Floats
from sunical.base.findings import InputError, located, note
from sunical.terrain.rays import Fan, Grid, Sheet, leaps, wrapped

# A file is read in full for this many cells round the place, then at half the detail for twice as
# far, and so on. A cell then never spans more than 0.06°, and memory is bounded for any file.
_RADIUS_CELLS = 2000
_FOOT_METRES = 0.3048
_CLIFF_METRES = 100
_PADDED = "drops sheer to 0, which is read as sea. If that is a gap, mark it as nodata."


def sheets(paths: list[Path], fan: Fan) -> list[Sheet]:
    """A sheet for each file that the fan reaches, finest first."""
    project = lru_cache(maxsize=1)(partial(_projected, fan))  # Files often share a projection.
    cells_per_metre: dict[Sheet, float] = {}
    for path in paths:
        with _opened(path) as file:
            _check(file)
            cells = _cells(file, points := project(file.crs))
            first, end = _window(cells, 0, file.shape)
            if not (first < end).all():
                continue
            if leaps(*cells).any() and file.width > np.ptp(cells[1]) / 2:
                raise InputError(
                    "it goes round the world, and its two edges meet near the place. Cut out the "
                    "part on each side as a file of its own."
                )
            sheet = partial(_grids, path, _height_unit_metres(file, path), points)
            cells_per_metre[sheet] = math.dist(cells[:, 0, 0], cells[:, 0, 1])
    return sorted(cells_per_metre, key=cells_per_metre.__getitem__, reverse=True)


def _cells(file: Any, points: Floats) -> Floats:
    """The row and column of each projected knot, with the centre of the file's first cell at 0."""
    xs, ys = points
    if file.crs.is_geographic:  # The file may extend past 180°.
        middle = (file.bounds.left + file.bounds.right) / 2
        xs = middle + wrapped(xs - middle)
    a, b, c, d, e, f = (~file.transform)[:6]  # As rasterio's Affine names them.
    return np.array([d * xs + e * ys + f - 0.5, a * xs + b * ys + c - 0.5])


def _window(cells: Floats, first: Any, end: Any) -> Floats:
    """The first row and column that these positions need, and those after the last, in bounds."""
    corners = np.floor(cells.min(axis=(1, 2))), np.ceil(cells.max(axis=(1, 2))) + 1
    return np.array(corners).clip(first, end)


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


def _height_unit_metres(file: Any, path: Path) -> float:
    """The stated unit, which GDAL takes from a vertical system too, or else that of the map."""
    stated = (file.units[0] or "").lower()
    if re.search("foot|feet|ft", stated or file.crs.linear_units.lower()):
        if not stated:
            note(f"{path} names no unit of height, so it is read in feet like its map.")
        return _FOOT_METRES
    if not re.fullmatch("m?|met.*", stated):
        raise InputError(f"its heights are in '{stated}'. Use a file in metres or feet.")
    return 1


def _grids(path: Path, unit_metres: float, points: Floats, fan: Fan) -> Iterator[Grid]:
    """Ever wider windows round the place, each averaged over `step` cells each way."""
    from rasterio.enums import Resampling

    with _opened(path) as file:
        cells = _cells(file, points[..., : len(fan.distances_metres)])
        whole = _window(cells, 0, file.shape)
        for step in (2**level for level in count()):
            window = _window(cells[:, :1, :1] + np.array([-step, step]) * _RADIUS_CELLS, *whole)
            if (size := window[1] - window[0]).all():
                shape = np.ceil(size / step).astype(int)
                part = {"window": tuple(window.T.astype(int).tolist()), "out_shape": tuple(shape)}
                heights = file.read(1, **part, out_dtype="float32", resampling=Resampling.average)
                heights[file.read_masks(1, **part) == 0] = np.nan
                heights *= file.scales[0] * unit_metres
                heights += file.offsets[0] * unit_metres
                # Convert positions in the file to positions in the averaged window.
                rows, columns = ((cells.T + 0.5 - window[0]) * shape / size - 0.5).T
                is_padded = file.nodata is None and _has_border_of_zeros(heights)
                doubt = f"{path} {_PADDED}" if is_padded else ""
                yield Grid(heights, rows, columns, 0.5, doubt=doubt)
            if (window == whole).all():
                return


def _has_border_of_zeros(heights_metres: NDArray[np.float32]) -> bool:
    """Whether zeros seem to be padding, as reprojection leaves: most of their edge is a cliff."""
    sample = heights_metres[:: 1 + len(heights_metres) // 200]
    west, east = sample[:, :-1], sample[:, 1:]
    shore_metres = (west + east)[(west == 0) != (east == 0)]
    return bool((shore_metres > _CLIFF_METRES).sum() > len(shore_metres) / 2)
