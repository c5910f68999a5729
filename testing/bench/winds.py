"""The wind of KHTX and ARMOR, beside PyDDA's. As a program, this runs PyDDA."""

import json
import sys
import time
import types
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np
from accuracy import rms
from harness import LEVEL2, SCRATCH, Row, ask, tool
from pyproj import Proj

PAIR = LEVEL2.parent / "cfradial" / "huntsville"
BOX_KM = -65, -15, 5, 65  # This lies in the north-western lobe.
NYQUIST_M_S = 16  # This is ARMOR's.
OWN_WIND, PEERS_WIND = SCRATCH / "wind", SCRATCH / "pydda.npz"


def radars() -> list[Any]:
    """Both have DBZ and VR. KHTX's VR was unfolded by its authors, and ARMOR's by Py-ART."""
    import pyart

    khtx, armor = (pyart.io.read_cfradial(str(path)) for path in sorted(PAIR.glob("*")))
    echo = pyart.filters.GateFilter(armor)
    echo.exclude_below("DBZ", 5)
    armor.add_field(
        "VR", pyart.correct.dealias_region_based(armor, vel_field="VEL", gatefilter=echo)
    )
    return [khtx, armor]


def run_pydda(engine: str, grid: Any) -> dict[str, float]:
    # As it is imported, this part of PyDDA would download its sample data.
    sys.modules["pydda.tests"] = types.ModuleType("pydda.tests")
    import pyart
    import pydda

    size, first = grid["size"][::-1], grid["first_km"][::-1]
    limits = [
        (1e3 * f, 1e3 * (f + step * (n - 1)))
        for f, n, step in zip(first, size, (0.5, 1, 1), strict=True)
    ]
    grids = [
        pydda.io.read_from_pyart_grid(
            pyart.map.grid_from_radars(
                radar,
                tuple(size),
                limits,
                grid_origin=grid["centre"],
                grid_origin_alt=0,
                fields=["DBZ", "VR"],
                min_radius=750.0,
            )
        )
        for radar in radars()
    ]
    grids[0] = pydda.initialization.make_constant_wind_field(grids[0], (20, 15, 0), vel_field="VR")
    # Its fit to the velocities has settled within a tenth of its usual limit of iterations.
    start = time.perf_counter()
    found, _ = pydda.retrieval.get_dd_wind_field(
        grids,
        vel_name="VR",
        refl_field="DBZ",
        engine=engine,
        Co=1.0,
        Cm=256.0,
        Cx=1e-2,
        Cy=1e-2,
        Cz=1e-2,
        mask_outside_opt=True,
        wind_tol=0.5,
        max_iterations=100,
    )
    seconds = time.perf_counter() - start
    np.savez(PEERS_WIND, wind=[found[0][k].values[0] for k in "uvw"], axes=np.array(limits))
    return {"seconds": seconds}


def peers_wind_at(grid: Any, latitude: Any, longitude: Any, height_m: Any) -> Any:
    from scipy.ndimage import map_coordinates

    saved = np.load(PEERS_WIND)
    x, y = Proj(proj="aeqd", lat_0=grid["centre"][0], lon_0=grid["centre"][1], R=6370997)(
        longitude, latitude
    )
    at = [
        (v - low) / (high - low) * (n - 1)
        for v, (low, high), n in zip(
            (height_m, y, x), saved["axes"], saved["wind"].shape[1:], strict=True
        )
    ]
    return np.array([map_coordinates(part, at, order=1, cval=np.nan) for part in saved["wind"]])


def gates_of(radar: Any) -> tuple[Any, Any, Any]:
    """The places of the gates with velocity, their directions, and the air's speed along those."""
    seen = ~np.ma.getmaskarray(radar.fields["VR"]["data"]) & ~np.ma.getmaskarray(
        radar.fields["DBZ"]["data"]
    )
    place = [
        np.asarray(getattr(radar, f"gate_{k}")["data"])[seen]
        for k in ("latitude", "longitude", "altitude")
    ]
    azimuth, elevation = (
        np.radians(np.broadcast_to(a["data"][:, None], seen.shape)[seen])
        for a in (radar.azimuth, radar.elevation)
    )
    beam = np.array(
        [
            np.sin(azimuth) * np.cos(elevation),
            np.cos(azimuth) * np.cos(elevation),
            np.sin(elevation),
        ]
    )
    dbz, velocity = (np.asarray(radar.fields[k]["data"])[seen] for k in ("DBZ", "VR"))
    fall = np.where(
        place[2] < 4500, 2.6 * 10 ** (0.0107 * dbz), 0.817 * 10 ** (0.0063 * dbz)
    ) * np.exp(0.4 * place[2] / 1e4)
    return place, beam, velocity + fall * beam[2]


def own_wind_at(grid: Any, latitude: Any, longitude: Any, height_m: Any) -> Any:
    """It is NaN wherever a node that is not constrained would have a part in it."""
    from scipy.ndimage import map_coordinates

    shape, (lat_0, lon_0) = grid["size"][::-1], grid["centre"]
    wind = np.fromfile(OWN_WIND, "f4", 3 * np.prod(shape)).reshape(3, *shape)
    wind[:, np.fromfile(OWN_WIND, "u1", offset=wind.nbytes).reshape(shape) < 2] = np.nan
    mercator = Proj(proj="merc", lat_ts=lat_0, lon_0=lon_0)
    x, y = mercator(longitude, latitude)
    km = np.array([x, y - mercator(lon_0, lat_0)[1], height_m]) / 1e3
    at = [(km[axis] - grid["first_km"][axis]) / step for axis, step in ((2, 0.5), (1, 1), (0, 1))]
    return np.array([map_coordinates(part, at, order=1, cval=np.nan) for part in wind])


def compare(grid: Any) -> Iterator[Row]:
    north, east = np.mgrid[BOX_KM[2] : BOX_KM[3], BOX_KM[0] : BOX_KM[1]].reshape(2, -1) * 1e3
    longitude, latitude = Proj(proj="aeqd", lat_0=grid["centre"][0], lon_0=grid["centre"][1])(
        east, north, inverse=True
    )
    points = [
        (latitude, longitude, np.full_like(east, height)) for height in range(500, 15001, 500)
    ]
    apart = np.concatenate(
        [np.hypot(*(own_wind_at(grid, *p) - peers_wind_at(grid, *p))[:2]) for p in points]
    )
    apart = apart[np.isfinite(apart)]
    yield Row(
        "winds: horizontal wind from PyDDA's, RMS m/s",
        rms(apart),
        f"at {apart.size} points",
        at_most=3,
    )
    errors = [
        [
            (wind_at(grid, *place) * beam).sum(axis=0) - measured
            for wind_at in (own_wind_at, peers_wind_at)
        ]
        for place, beam, measured in map(gates_of, radars())
    ]
    own, theirs = np.concatenate(errors, axis=1)
    # A gate that is a whole fold off either wind is a matter of dealiasing.
    both = np.maximum(np.abs(own), np.abs(theirs)) < NYQUIST_M_S
    detail = f"{rms(own[both]):.2f} m/s; PyDDA {rms(theirs[both]):.2f}; {both.sum()} gates"
    yield Row(
        "winds: misfit at the gates, over PyDDA's",
        rms(own[both]) / rms(theirs[both]),
        detail,
        at_most=1,
    )


def winds() -> Iterator[Row]:
    grid = tool(*BOX_KM, OWN_WIND, PAIR, program="winds")
    seconds = {
        engine: ask(sys.executable, __file__, engine, json.dumps(grid))["seconds"]
        for engine in ("scipy", "jax")
    }
    detail = f"{grid['seconds']:.2f} s; " + ", ".join(f"{k} {v:.0f} s" for k, v in seconds.items())
    yield Row(
        "winds: times faster than PyDDA's fastest engine",
        min(seconds.values()) / grid["seconds"],
        detail,
        at_least=20,
    )
    yield Row(
        "winds: peak memory, MB", grid["peak_mb"], " x ".join(map(str, grid["size"])), at_most=1000
    )
    with warnings.catch_warnings(action="ignore"):
        yield from compare(grid)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(json.dumps(run_pydda(sys.argv[1], json.loads(sys.argv[2]))))
