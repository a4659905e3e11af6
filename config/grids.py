"""Elevation grids: ESRI ASCII and GeoTIFF."""

import hashlib
import re
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from .errors import InputError
from .numerals import narrow
from .text import check_size, decode, read_bytes, read_text

MOST_CELLS = 25_000_000
_MOST_BYTES = 400_000_000
_HEADER, _BLOCK = 5000, 1 << 20  # Characters.
_FOOT = 0.3048
_LOWEST, _HIGHEST = -9000.0, 30_000.0  # Anything beyond is a mark for no data, in metres or in feet.
_PROJECT = "Project it to metres first, as with gdalwarp -t_srs and the site's UTM zone"


@dataclass(frozen=True)
class Grid:
    """`elevation` is [x, y] at the cells' centres, and `corner` is the south-west one of the whole grid. In metres."""

    elevation: np.ndarray
    corner: tuple[float, float]
    cell: tuple[float, float]

    @property
    def fingerprint(self) -> str:
        """Of its values, so that a file may be renamed, or saved in another way."""
        shape = repr((self.elevation.shape, self.corner, self.cell)).encode()
        return hashlib.sha256(shape + self.elevation.astype(np.float32).tobytes()).hexdigest()[:16]


@dataclass(frozen=True)
class _Raster:
    """As a file has it: rows from the north, NaN in holes, and its own unit."""

    rows: np.ndarray
    corner: tuple[float, float]
    cell: tuple[float, float]
    units: tuple[float | None, float | None]  # Across and up, in metres, where the file says.


def _check_size(path: Path, columns: int, rows: int) -> None:
    if not (min(columns, rows) >= 3 and columns * rows <= MOST_CELLS):
        raise InputError(f"{path}: has {columns:,} by {rows:,} cells. It needs from 3 by 3 to {MOST_CELLS:,} in all.")


def _units_of(path: Path, projection: str) -> tuple[float | None, float | None]:
    """Across and up, in metres, from well-known text or from ArcInfo's older lines."""
    if re.match(
        r"\s*(GEOGCS|GEOGCRS|GEODCRS|COMPD_CS\[[^\[]*GEOGCS|Projection\s+GEOGRAPHIC)", projection, re.IGNORECASE
    ):
        raise InputError(f"{path}: is in degrees of longitude and latitude. {_PROJECT}.")
    if re.search(r"Pseudo.Mercator|Web.Mercator|Auxiliary.Sphere", projection, re.IGNORECASE):
        raise InputError(f"{path}: is in Web Mercator, which stretches distances and so flattens slopes. {_PROJECT}.")
    found = []
    for part, word in zip(re.split(r"VERT_?C", projection + "VERTC")[:2], ("Units", "Zunits"), strict=True):
        sizes = re.findall(r'UNIT\["[^"]*",\s*([\d.]+)', part)
        older = re.search(rf"^{word}\s+(FEET|METERS)", projection, re.IGNORECASE | re.MULTILINE)
        found.append(float(sizes[-1]) if sizes else older and {"F": _FOOT, "M": 1.0}[older[1][0].upper()])
    if projection.strip() and not found[0]:
        raise InputError(f"{path}: its projection names no unit of length that is understood. {_PROJECT}.")
    return found[0] or None, found[1] or None


def _entries(text: str) -> list[re.Match[str]]:
    names = "ncols|nrows|[xy]ll(?:corner|center)|cellsize|d[xy]|nodata_value"
    return list(re.finditer(rf"^[ \t]*({names})[ \t=;]+([^\s;]+)", text[:_HEADER], re.IGNORECASE | re.MULTILINE))


def _elevations(path: Path, text: str, columns: int, rows: int) -> np.ndarray:
    """A block at a time, since a word takes eight times the memory of its number."""
    start, blocks, count = _entries(text)[-1].end(), [], 0
    comma = " " if text.find(".", start) >= 0 else "."
    while start < len(text) and count <= columns * rows:
        gap = re.compile(r"\s").search(text, start + _BLOCK)
        end = gap.end() if gap else len(text)
        try:
            blocks.append(np.array(narrow(text[start:end]).replace(";", " ").replace(",", comma).split(), float))
        except ValueError as error:
            word = str(error).rpartition(": ")[2][:60]
            raise InputError(f"{path}: has an elevation that is not a number: {word}.") from None
        start, count = end, count + len(blocks[-1])
    if count != columns * rows:
        found = f"has {'over ' * (start < len(text))}{count:,} values, but its header says {columns:,} by {rows:,}"
        raise InputError(f"{path}: {found}. It is cut short, or the count is wrong.")
    return np.concatenate(blocks)


def _read_ascii(path: Path) -> _Raster:
    check_size(path, _MOST_BYTES)
    entries = _entries(decode(path, read_bytes(path, 8 * _HEADER)))  # So that too many cells are refused unread.
    try:
        header = {entry[1].lower(): float(entry[2].replace(",", ".")) for entry in entries}
        columns, rows = int(header["ncols"]), int(header["nrows"])
        cell = (header["dx"], header["dy"]) if "dx" in header else (header["cellsize"],) * 2
        x, y = (
            header[f"{axis}llcenter"] - size / 2 if f"{axis}llcenter" in header else header[f"{axis}llcorner"]
            for axis, size in zip("xy", cell, strict=True)
        )
    except KeyError as error:
        raise InputError(
            f"{path}: is no GeoTIFF, and as an ESRI ASCII grid its header lacks {error.args[0]}."
        ) from None
    except (ValueError, OverflowError) as error:
        raise InputError(f"{path}: its header has something that is not a number: {error}.") from None
    _check_size(path, columns, rows)
    values = _elevations(path, read_text(path, _MOST_BYTES), columns, rows)
    values[values == header.get("nodata_value", np.nan)] = np.nan
    beside = next((file for end in (".prj", ".PRJ") if (file := path.with_suffix(end)).exists()), None)
    units = _units_of(path, read_text(beside, 100_000) if beside else "")
    return _Raster(values.reshape(rows, columns), (x, y), (cell[0], cell[1]), units)


def _read_tiff(path: Path) -> _Raster:
    import rasterio  # Slow to load.

    try:
        with warnings.catch_warnings(action="ignore"), rasterio.open(path, driver="GTiff") as file:
            _check_size(path, file.width, file.height)
            place = file.transform
            if file.count != 1:
                raise InputError(f"{path}: has {file.count} bands. It must have one, of elevations, and be no picture.")
            if place.is_identity or place.b or place.d or place.a <= 0:
                raise InputError(f"{path}: is not placed on a map, or is turned against its axes. {_PROJECT}.")
            units = _units_of(path, file.crs.to_wkt() if file.crs else "")
            rows = file.read(1, masked=True).astype(float).filled(np.nan) * file.scales[0] + file.offsets[0]
    except rasterio.errors.RasterioError:
        raise InputError(f"{path}: is damaged, or is not a GeoTIFF.") from None
    south = place.f + min(0.0, place.e * len(rows))
    return _Raster(rows if place.e < 0 else rows[::-1], (place.c, south), (place.a, abs(place.e)), units)


def read_grid(path: Path, unit: str | None = None, elevation_unit: str | None = None) -> Grid:
    """The units are "m" or "ft". A grid that does not name its own is in metres. Raises InputError."""
    is_tiff = read_bytes(path, 4) in (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
    found, sizes = _read_tiff(path) if is_tiff else _read_ascii(path), {"m": 1.0, "ft": _FOOT}
    (x, y), (dx, dy) = found.corner, found.cell
    if not (min(dx, dy) > 0 and np.isfinite([x, y, dx, dy]).all()):
        raise InputError(f"{path}: its corner must be a number, and its cell size above zero.")
    if not (found.units[0] or unit) and max(dx, dy) < 0.02 and abs(x) <= 360 and abs(y) <= 90:
        cure = f"{_PROJECT}. If it is a laboratory flume in metres, set terrain.unit"
        raise InputError(f"{path}: has cells of {dx:g} at ({x:g}, {y:g}), so it seems to be in degrees. {cure}.")
    across = found.units[0] or sizes[unit or "m"]
    if unit and abs(across / sizes[unit] - 1) > 1e-3:
        raise InputError(f"{path}: says that its unit is {across:g} m, but terrain.unit is {unit}.")
    if across != 1 and not (elevation_unit or found.units[1]):
        raise InputError(f"{path}: is not in metres, and its elevations may be. Set terrain.elevation_unit to m or ft.")
    if (holes := ~((found.rows > _LOWEST) & (found.rows < _HIGHEST))).any():
        row, column = np.argwhere(holes)[0]
        at = f"x = {x + (column + 0.5) * dx:.10g}, y = {y + (len(holes) - row - 0.5) * dy:.10g}"
        raise InputError(
            f"{path}: has holes: no data in {holes.sum():,} of its cells, the first at {at}. Fill them, as with "
            "gdal_fillnodata, or crop the grid to its data."
        )
    elevation = np.ascontiguousarray(found.rows[::-1].T) * (
        sizes[elevation_unit] if elevation_unit else found.units[1] or 1.0
    )
    return Grid(elevation, (x * across, y * across), (dx * across, dy * across))
