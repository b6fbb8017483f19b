"""Cuts the terrain that a scenario needs out of GeoTIFF and SRTM files."""

import math
import re
import warnings
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from pathlib import Path
from shutil import copyfileobj
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
import rasterio
from rasterio import warp, windows
from rasterio._err import CPLE_BaseError
from rasterio.errors import CRSError, RasterioError

from planner.formats.text import MAX_GRID_BYTES
from solvers import InputError, Scenario
from solvers.documents.error_messages import validated
from solvers.documents.terrain import MAX_POSTS, Terrain
from solvers.documents.wording import some_of
from solvers.geometry.coverage import Extent, reach_of, within_flight
from solvers.geometry.ground import METRES_A_DEGREE, Floats, packed
from solvers.geometry.in_force import zones_in_force
from solvers.validation import parse_draft

MAX_GRIDS = 50
MAX_PIXELS = 300_000_000  # Under the scenario.

_RIM_METRES = 2000  # Room for places to move.
_FINEST_METRES = 10
_STRIP_PIXELS = 4_000_000
_EARTHLY = -500, 9000  # Outside these, a value marks a void that the file does not declare.
_TILE_NAME = re.compile(r"[NS]\d\d[EW]\d{3}", re.IGNORECASE)
_DEGREES = "EPSG:4326"


class Box(NamedTuple):
    """In degrees. Across the antimeridian, its east is above 180."""

    west: float
    south: float
    east: float
    north: float


def with_terrain(scenario: Scenario, files: Sequence[tuple[str, Path]], unit: str | None = None) -> Scenario:
    """Each file is its name and where it is. The `unit` of heights is "m" or "ft". Raises `InputError`."""
    if scenario.coordinates == "planar":
        raise InputError.at("", "Terrain needs a scenario with latitudes and longitudes, and this one is on a plane.")
    if not (scenario.stations or scenario.points):
        raise InputError.at("", "Give the scenario its stations and points first: only the ground under them is kept.")
    box = _needed(scenario)
    with _opened(files) as grids:
        if not (grids := [grid for grid in grids if grid.window(box)]):
            where = f"{box.south:.2f}° to {box.north:.2f}° north, and {box.west:.2f}° to {box.east:.2f}° east"
            raise InputError.at("", f"None of these files has the scenario's ground, from {where}.")
        if sum(each.width * each.height for grid in grids if (each := grid.window(box))) > MAX_PIXELS:
            raise InputError.at("", f"The files have over the limit of {MAX_PIXELS:,} cells there. Use coarser ones.")
        cut = _Cut(box, grids)
        for grid in grids:
            cut.add(grid, unit)
    terrain = cut.terrain(some_of([grid.name for grid in grids], 3)[:200])
    return parse_draft(scenario.to_document() | {"terrain": terrain.model_dump(exclude_none=True)})


def _needed(scenario: Scenario) -> Box:
    """The places, and the zones that a flight might go round, as far as it could get."""
    places = np.array(scenario.positions)
    zones = [zone for zone in zones_in_force(scenario) if not zone.keep_in]
    extents = [Extent(zone.positions, (zone.radius or 0) + zone.margin) for zone in zones]
    degrees = np.array([1 / math.cos(math.radians(min(np.abs(places[:, 1]).max(), 84))), 1]) / METRES_A_DEGREE

    def corners(positions: Any, metres: float) -> Floats:
        rows = np.array(positions, float)
        rows[:, 0] = (rows[:, 0] - places[0, 0] + 180) % 360 - 180 + places[0, 0]
        return np.array([rows.min(axis=0) - metres * degrees, rows.max(axis=0) + metres * degrees])

    near = (each for each, is_near in zip(extents, within_flight(scenario, extents)[0], strict=True) if is_near)
    wide = np.concatenate([corners(places, 0), *(corners(*each) for each in near)])
    (west, south), (east, north) = corners(np.clip(wide, *corners(places, reach_of(scenario))), _RIM_METRES)
    if max(east - west, north - south) > 15 or max(north, -south) > 84:
        raise InputError.at("", "The places are more than 15° apart, or past 84° of latitude. Check their positions.")
    shift = 360 * math.floor((west + 180) / 360)
    return Box(west - shift, south, east - shift, north)


class _Grid:
    def __init__(self, name: str, dataset: Any) -> None:
        self.name, self.dataset = name, dataset
        if dataset.count != 1 or dataset.dtypes[0] in ("uint8", "int8") or "complex" in dataset.dtypes[0]:
            raise InputError.at(name, "is a picture, and no grid of heights; give an elevation model")
        if not dataset.crs or dataset.transform.is_identity or re.search("grids|parameterfile", dataset.crs.wkt, re.I):
            raise InputError.at(name, "does not say where it is; give it a reference system in a GIS tool")
        if math.prod(dataset.block_shapes[0]) > 16 * _STRIP_PIXELS:
            raise InputError.at(name, "is stored in one huge block; save it with tiles")

    def window(self, box: Box) -> Any:
        """None if the grid has nothing of the box."""
        for shift in (0, -360, 360) if self.dataset.crs.is_geographic else (0,):
            west, south, east, north = warp.transform_bounds(_DEGREES, self.dataset.crs, *box)
            if self.dataset.crs.is_geographic:
                west, east = west + shift, west + shift + box.east - box.west
            if not all(map(math.isfinite, (west, south, east, north))):
                return None
            columns, rows = ~self.dataset.transform @ (np.array([west, west, east, east]), np.array([south, north] * 2))
            spans = [
                (max(int(at.min()) - 2, 0), min(int(at.max()) + 3, size))
                for at, size in zip((rows, columns), self.dataset.shape, strict=True)
            ]
            if all(first < last for first, last in spans):
                return windows.Window.from_slices(*spans)
        return None

    def steps(self, box: Box) -> tuple[float, float]:
        """Of its cells, in degrees."""
        if self.dataset.crs.is_geographic:
            return self.dataset.res[0], self.dataset.res[1]
        step = min(self.dataset.res) * self.dataset.crs.linear_units_factor[1] / METRES_A_DEGREE
        return step / math.cos(math.radians(box.north)), step

    def metres_in(self, chosen: str | None) -> float:
        declared = str(self.dataset.units[0] or "").lower()
        if chosen or declared:
            return 0.3048 if (chosen or declared).startswith(("f", "us")) else 1
        if self.dataset.crs.is_projected and self.dataset.crs.linear_units_factor[1] != 1:
            raise InputError.at(
                self.name, "is mapped in feet, and does not say what its heights are in; choose the unit"
            )
        return 1


class _Cut:
    """It keeps the highest and the lowest ground in each of its cells, so that no resampling lowers a peak."""

    def __init__(self, box: Box, grids: Sequence[_Grid]) -> None:
        finest = min(grids, key=lambda grid: grid.steps(box)[1])
        (across, down), origin = finest.steps(box), finest.dataset.transform @ (0, 0)
        cells = (box.east - box.west) / across * (box.north - box.south) / down
        factor = max(
            math.ceil(math.sqrt(cells / (0.98 * MAX_POSTS))), round(_FINEST_METRES / METRES_A_DEGREE / down), 1
        )
        west, north = box.west, box.north
        if finest.dataset.crs.is_geographic:  # On its own lines, a grid that is not too fine is kept as it is.
            west, north = west - (west - origin[0]) % across, north + (origin[1] - north) % down
        self.box, self.transform = box, rasterio.Affine(across * factor, 0, west, 0, -down * factor, north)
        shape = math.ceil((north - box.south) / down / factor) + 1, math.ceil((box.east - west) / across / factor) + 1
        self.highest, self.lowest = np.full(shape, np.nan), np.full(shape, np.nan)

    def add(self, grid: _Grid, unit: str | None) -> None:
        dataset, whole, metres = grid.dataset, grid.window(self.box), grid.metres_in(unit)
        highest, lowest = np.full_like(self.highest, np.nan), np.full_like(self.lowest, np.nan)
        height = max(_STRIP_PIXELS // whole.width, 2)
        for top in range(whole.row_off, whole.row_off + whole.height, height):
            strip = windows.Window(whole.col_off, top, whole.width, min(height + 1, whole.row_off + whole.height - top))
            values = dataset.read(1, window=strip, masked=True).astype(float).filled(np.nan)
            values = (values * dataset.scales[0] + dataset.offsets[0]) * metres
            # A void outranks every height, and so spreads to the whole of a cell.
            values[~((values > _EARTHLY[0]) & (values < _EARTHLY[1]))] = 1e9
            for posts, extreme, method in ((highest, np.fmax, "max"), (lowest, np.fmin, "min")):
                extreme(posts, self._warped(values, dataset.window_transform(strip), dataset.crs, method), out=posts)
        is_void = highest > _EARTHLY[1]
        self.highest = np.fmax(self.highest, np.where(is_void, np.nan, highest))
        self.lowest = np.fmin(self.lowest, np.where(is_void, np.nan, lowest))

    def terrain(self, source: str) -> Terrain:
        rows, columns = (np.flatnonzero(~np.isnan(self.highest).all(axis=axis)) for axis in (1, 0))
        if min(len(rows), len(columns)) < 2:
            raise InputError.at("", "The files have no heights for the scenario's ground.")
        known = np.s_[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        heights, lowest = packed(np.ceil(self.highest[known] - 1e-3)), packed(np.floor(self.lowest[known] + 1e-3))
        west, north = self.transform @ (columns[0] + 0.5, rows[0] + 0.5)
        place = {"west": float(west + 180) % 360 - 180, "north": float(north)}
        steps = {"lon_step": float(self.transform.a), "lat_step": -float(self.transform.e)}
        size = dict(zip(("rows", "columns"), self.highest[known].shape, strict=True))
        content = {"source": source, "heights": heights, "lowest": None if lowest == heights else lowest}
        return validated(Terrain, place | steps | size | content)

    def _warped(self, values: Floats, transform: Any, crs: Any, method: str) -> Floats:
        posts = np.full_like(self.highest, np.nan)
        if crs.is_geographic:  # A tile beyond the antimeridian is moved beside the rest.
            transform = (
                rasterio.Affine.translation(
                    360 * round((self.transform.c - transform.c - transform.a * values.shape[1] / 2) / 360), 0
                )
                @ transform
            )
        places = {"src_transform": transform, "src_crs": crs, "dst_transform": self.transform, "dst_crs": _DEGREES}
        warp.reproject(values, posts, **places, dst_nodata=np.nan, resampling=warp.Resampling[method], tolerance=0)
        return posts


@contextmanager
def _opened(files: Sequence[tuple[str, Path]]) -> Iterator[list[_Grid]]:
    """GDAL sees only copies, each alone in a folder, with one driver: it would follow what lies beside a file."""
    settings = {
        "GDAL_PAM_ENABLED": "NO",
        "GDAL_DISABLE_READDIR_ON_OPEN": "EMPTY_DIR",
        "GDAL_CACHEMAX": 256,
        "PROJ_NETWORK": "OFF",
    }
    with ExitStack() as stack, warnings.catch_warnings(action="ignore"):
        folder, grids, room = Path(stack.enter_context(TemporaryDirectory())), list[_Grid](), MAX_GRID_BYTES
        stack.enter_context(rasterio.Env(**settings))
        name = ""
        try:
            for name, size, stream in _members(files):
                if (room := room - size) < 0 or len(grids) == MAX_GRIDS:
                    limits = f"{MAX_GRIDS} files or {MAX_GRID_BYTES // 2**20} MB"
                    raise InputError.at(name, f"is past the limit of {limits}; cut the grids down in a GIS tool")
                is_tiff = stream.read(4)[:2] in (b"II", b"MM") and not name.lower().endswith(".hgt")
                if not (is_tiff or (tile := _TILE_NAME.search(name))):
                    raise InputError.at(name, "is neither a GeoTIFF, nor an SRTM tile with a name like N47E008.hgt")
                (own := folder / str(len(grids))).mkdir()
                with (path := own / ("grid.tif" if is_tiff else f"{tile.group().upper()}.hgt")).open("wb") as copy:  # type: ignore[union-attr]
                    stream.seek(0)
                    copyfileobj(stream, copy)
                grids.append(
                    _Grid(name, stack.enter_context(rasterio.open(path, driver="GTiff" if is_tiff else "SRTMHGT")))
                )
            name = ""
            yield grids
        except (RasterioError, CRSError, zipfile.BadZipFile, RuntimeError, EOFError, zlib.error, CPLE_BaseError):
            raise InputError.at(
                name, f"{'is' if name else 'A file is'} damaged, or no grid of heights; get it again"
            ) from None


def _members(files: Sequence[tuple[str, Path]]) -> Iterator[tuple[str, int, Any]]:
    """Tiles often come zipped."""
    for name, path in files:
        with path.open("rb") as stream:
            if stream.read(4) != b"PK\x03\x04":
                stream.seek(0)
                yield _printable(name), path.stat().st_size, stream
                continue
            with zipfile.ZipFile(stream) as archive:
                for each in archive.infolist():
                    if re.fullmatch(r"(?!__MACOSX).*\.(hgt|tiff?)", each.filename, re.I):
                        if each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                            raise zipfile.BadZipFile
                        yield _printable(Path(each.filename).name), each.file_size, archive.open(each)


def _printable(name: str) -> str:
    return "".join(filter(str.isprintable, name))[:60]
