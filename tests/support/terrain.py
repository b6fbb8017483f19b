"""Invented ground, and a real grid."""

import numpy as np
import rasterio

from planner.formats.elevation import with_terrain
from tests.support.documents import fleet, scenario

SECOND = 1 / 3600
QUAD = {"speed": 10, "speed_unit": "m/s", "airframe": "multirotor", "climb_rate": 2, "descent_rate": 1}


def geotiff(path, heights, west=8, north=47.1, step=SECOND, crs="EPSG:4326", **profile):
    """`west` and `north` are those of the first cell's corner."""
    shape = {"height": heights.shape[0], "width": heights.shape[1], "count": 1, "dtype": heights.dtype}
    place = {"crs": crs, "transform": rasterio.Affine(step, 0, west, 0, -step, north)}
    with rasterio.open(path, "w", driver="GTiff", **shape, **place, **profile) as grid:
        grid.write(heights, 1)
    return path.name, path


def ridge(height=300):
    """A plain at 500 m, from 8° to 8.1° east and 47° to 47.1° north. The ridge runs north along 8.05°."""
    across = np.maximum(1 - abs(np.arange(360) - 179.5) / 40, 0)
    return np.tile(500 + height * across, (360, 1)).round().astype("int16")


def across_the_ridge(aircraft=None, **changes):
    places = {
        "stations": [{"id": "S", "lat": 47.05, "lon": 8.02}],
        "points": [{"id": "P", "lat": 47.05, "lon": 8.08, "score": 1}],
    }
    return scenario(
        **{"coordinates": "wgs84", "fleet": fleet(**QUAD | (aircraft or {})), "ceiling": 120} | places | changes
    )


def over(folder, heights, content=None, **grid):
    return with_terrain(content or across_the_ridge(), [geotiff(folder / "ground.tif", heights, **grid)])


def jacksboro():
    """Tennessee hills, at 3 seconds of arc: the heights, and where the grid lies."""
    from matplotlib.cbook import get_sample_data

    sample = get_sample_data("jacksboro_fault_dem.npz")
    return sample["elevation"], {"west": float(sample["xmin"]), "north": float(sample["ymin"]), "step": 3 * SECOND}
