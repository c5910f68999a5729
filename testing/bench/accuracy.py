"""Squall's grid and Py-ART's, against a known truth and against a tilt that neither saw."""

import bz2
import struct
import subprocess
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from harness import KLOT, SCRATCH, SQUALL, Row, pyart_grid
from pyproj import Proj

HALF_KM = 100
SHAPE = [25, 4 * HALF_KM + 1, 4 * HALF_KM + 1]
LIMITS = [[0, 12e3], [-1e3 * HALF_KM, 1e3 * HALF_KM], [-1e3 * HALF_KM, 1e3 * HALF_KM]]
CELLS = [(40, 25), (-60, 10), (15, -75), (-30, -35)]
FLOOR_DBZ = 0  # for clear air, and for anything weaker


def squall_at(inputs: list[Any], site: tuple[float, float], x: Any, y: Any, z: Any) -> Any:
    """Values at km east and north of the site, and above the sea. NaN where unknown."""
    longitude, latitude = Proj(proj="aeqd", lat_0=site[0], lon_0=site[1])(1e3 * x, 1e3 * y, True)
    rows = "".join(
        f"{a:.6f},{b:.6f},{c:.1f}\n" for a, b, c in zip(latitude, longitude, 1e3 * z, strict=True)
    )
    table = (
        subprocess.run(
            [SQUALL, "sample", *inputs],
            input="latitude,longitude,height_m\n" + rows,
            capture_output=True,
            text=True,
            check=True,
        )
        .stdout.replace("clear", "-33")
        .replace("unknown", "nan")
    )
    values = [float(line.rsplit(",", 1)[1]) for line in table.splitlines()[1:]]
    return np.maximum(values, FLOOR_DBZ)


def pyart_at(path: Path, x: Any, y: Any, z: Any) -> Any:
    """The same from Py-ART's grid. NaN wherever an empty cell would have a part in the value."""
    from scipy.ndimage import map_coordinates

    grid = SCRATCH / "pyart.npy"
    pyart_grid(grid, SHAPE, LIMITS, None, path)
    values = np.maximum(np.load(grid), FLOOR_DBZ)
    grid.unlink()
    at = [2 * z, 2 * (y + HALF_KM), 2 * (x + HALF_KM)]
    gaps = map_coordinates(np.isnan(values).astype(np.float32), at, order=1, cval=1)
    return np.where(gaps > 0, np.nan, map_coordinates(np.nan_to_num(values), at, order=1))


def common_points(ours: Any, theirs: Any) -> tuple[Any, str]:
    """Which points both sides give a value for, and the shares in words."""
    both = ~np.isnan(ours) & ~np.isnan(theirs)
    return both, f"at {both.mean():.0%} of the points; Squall has {np.isfinite(ours).mean():.0%}"


def rms(errors: Any) -> float:
    return float(np.sqrt(np.mean(errors**2)))


def truth_at(x: Any, y: Any, z: Any, cells: list[tuple[int, int]]) -> Any:
    """The formulas of docs/simulator.md."""
    dbz = 28 + 10 * np.exp(-(((z - 3.3) / 0.35) ** 2)) - 5 * np.maximum(z - 3.3, 0)
    dbz = dbz - ((x**2 + y**2) / 130**2) ** 4
    for east, north in cells:
        across = ((x - east) ** 2 + (y - north) ** 2) / 36
        dbz = np.maximum(dbz, 55 - 30 * across - 30 * (np.maximum(z - 4, 0) / 6) ** 2)
    return np.maximum(dbz, FLOOR_DBZ)


def ripple(errors: Any, ranges_km: Any) -> float:
    """Rings are the part of the error that goes up and down with range: the worst half swing, at
    any one height, of the mean round each circle within any 10 km."""
    worst = 0.0
    for height in errors:
        by_range = np.array([np.mean(height[np.round(2 * ranges_km) == i]) for i in range(24, 180)])
        windows = np.lib.stride_tricks.sliding_window_view(by_range, 21)
        slope = np.linspace(windows[:, 0], windows[:, -1], 21, axis=1)
        worst = max(worst, float(np.nanmax(np.ptp(windows - slope, axis=1))) / 2)
    return worst


def simulated() -> Iterator[Row]:
    path, site = SCRATCH / "simulated_layer", (35.33336, -97.27776)
    cells = [word for east, north in CELLS for word in ("--cell", f"{east},{north}")]
    subprocess.run([SQUALL, "simulate", "-o", path, "--layer", *cells], check=True)
    side = np.arange(-HALF_KM, HALF_KM + 1, 1.0)
    z, y, x = np.meshgrid(np.arange(1, 10.1, 0.5), side, side, indexing="ij")
    flat = (x.ravel(), y.ravel(), z.ravel())
    truth = truth_at(x, y, z, CELLS)
    ours = squall_at([path], site, *flat).reshape(x.shape) - truth
    theirs = pyart_at(path, *flat).reshape(x.shape) - truth
    seen, shares = common_points(ours, theirs)
    detail = f"{rms(ours[seen]):.2f} dB; Py-ART {rms(theirs[seen]):.2f} dB; {shares}"
    share = rms(ours[seen]) / rms(theirs[seen])
    yield Row("accuracy, simulated: RMS error over Py-ART's", share, detail, at_most=1)
    away = np.all([np.hypot(x[0] - e, y[0] - n) > 12 for e, n in CELLS], axis=0)
    ranges_km = np.hypot(x[0], y[0])[away]
    with warnings.catch_warnings(action="ignore"):
        rings = [ripple(np.where(seen, e, np.nan)[:9, away], ranges_km) for e in (ours, theirs)]
    detail = f"Py-ART {rings[1]:.2f} dB; the codes are 0.5 dB apart"
    yield Row("accuracy, simulated: rings in the layer, dB", rings[0], detail, at_most=1)


def without_cut(volume: bytes, cut: int) -> bytes:
    """Records hold 120 radials of one cut each."""
    kept, at = [volume[:24]], 24
    while at < len(volume):
        end = at + 4 + abs(struct.unpack_from(">i", volume, at)[0])
        record, frame = bz2.decompress(volume[at + 4 : end]), 0
        while frame < len(record) and record[frame + 15] != 31:
            frame += 2432
        if frame >= len(record) or record[frame + 28 + 22] != cut:
            kept.append(volume[at:end])
        at = end
    return b"".join(kept)


def left_out() -> Iterator[Row]:
    import pyart

    for name, path in KLOT.items():
        radar = pyart.io.read_nexrad_archive(str(path), include_fields=["reflectivity"])
        sweep = int(np.argmin(np.abs(radar.fixed_angle["data"] - 2.4)))
        x, y, z = (axis[::2, ::4].ravel() / 1e3 for axis in radar.get_gate_x_y_z(sweep))
        z = z + radar.altitude["data"][0] / 1e3
        measured = radar.get_field(sweep, "reflectivity").filled(-33)[::2, ::4].ravel()
        near = (np.maximum(np.abs(x), np.abs(y)) < HALF_KM) & (np.hypot(x, y) > 10)
        x, y, z, measured = x[near], y[near], z[near], np.maximum(measured[near], FLOOR_DBZ)
        rest = SCRATCH / "without_a_tilt"
        rest.write_bytes(without_cut(path.read_bytes(), sweep + 1))
        site = (radar.latitude["data"][0], radar.longitude["data"][0])
        ours, theirs = squall_at([rest], site, x, y, z), pyart_at(rest, x, y, z)
        seen, shares = common_points(ours, theirs)
        errors = [rms((values - measured)[seen]) for values in (ours, theirs)]
        detail = f"Py-ART {errors[1]:.2f} dB; {shares}"
        yield Row(f"accuracy, {name}: RMS error at a left-out 2.4 deg, dB", errors[0], detail)


def accuracy() -> Iterator[Row]:
    yield from simulated()
    yield from left_out()
