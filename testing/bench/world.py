"""Reading ODIM_H5 and CfRadial beside xradar, and the Belgian mosaic beside Py-ART's."""

import json
import subprocess
import sys
import time
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from accuracy import FLOOR_DBZ, common_points, rms, squall_at
from harness import CORES, KLOT, LEVEL2, SCRATCH, SQUALL, Row, ask, tool

DATA = LEVEL2.parent
BELGIUM = sorted((DATA / "odim" / "belgium").glob("*"))
HALF_KM = 130


def time_xradar(path: str, kind: str, *variables: str) -> dict[str, float]:
    """It loads only the variables that Squall reads, and the coordinates."""
    import xradar

    seconds = []
    for _ in range(3):
        start = time.perf_counter()
        with getattr(xradar.io, f"open_{kind}_datatree")(path) as tree:
            for sweep in tree.children.values():
                sweep.ds[[name for name in variables if name in sweep.ds]].load()
        seconds.append(time.perf_counter() - start)
    return {"seconds": min(seconds)}


def written_by_pyart() -> Path:
    import pyart

    path = SCRATCH / "klot.nc"
    pyart.io.write_cfradial(str(path), pyart.io.read_nexrad_archive(str(KLOT["cells"])))
    return path


def formats() -> Iterator[Row]:
    files = {
        "Belgium": (BELGIUM[0], "odim"),
        "Australia": (sorted((DATA / "odim" / "australia").glob("*"))[0], "odim"),
        "KHTX": (next((DATA / "cfradial" / "huntsville").glob("*KHTX*")), "cfradial1"),
        "ARMOR": (next((DATA / "cfradial" / "huntsville").glob("*ARMOR*")), "cfradial1"),
        "Monte Lema": (sorted((DATA / "cfradial" / "montelema").glob("*"))[0], "cfradial1"),
        "KLOT by Py-ART": (written_by_pyart(), "cfradial1"),
    }
    for name, (path, kind) in files.items():
        described = json.loads(subprocess.check_output([SQUALL, "info", "--json", path]))
        variables = [variable for variable, field in described["variables"].items() if field]
        ours, theirs = (
            tool("read", CORES, path)["seconds"],
            ask(sys.executable, __file__, path, kind, *variables)["seconds"],
        )
        detail = f"{ours * 1e3:.0f} ms; xradar {theirs * 1e3:.0f} ms"
        yield Row(f"formats, {name}: times faster than xradar", theirs / ours, detail, at_least=3)


def pyart_at(others: list[Any], site: tuple[float, float], x: Any, y: Any, z: Any) -> Any:
    """Clear air is given to Py-ART as weak echo, so that it need not guess there."""
    import pyart
    from scipy.ndimage import map_coordinates

    limits = (0, 8e3), *2 * [(-1e3 * HALF_KM, 1e3 * HALF_KM)]
    shape = 17, 2 * HALF_KM + 1, 2 * HALF_KM + 1
    grid = pyart.map.grid_from_radars(others, shape, limits, grid_origin=site, grid_origin_alt=0)
    values = grid.fields["reflectivity_horizontal"]["data"].filled(np.nan)
    return map_coordinates(values, [2 * z, y + HALF_KM, x + HALF_KM], order=1, cval=np.nan)


def belgium() -> Iterator[Row]:
    import pyart

    with warnings.catch_warnings(action="ignore"):
        radars = [pyart.aux_io.read_odim_h5(str(path)) for path in BELGIUM]
    for radar in radars:
        field = radar.fields["reflectivity_horizontal"]
        field["data"] = np.ma.masked_invalid(field["data"])
        field["data"] = np.ma.maximum(field["data"].filled(FLOOR_DBZ), FLOOR_DBZ)
    for path, radar in zip(BELGIUM, radars, strict=True):
        x, y, z = (
            getattr(radar, f"gate_{k}")["data"][::3, ::7] / 1e3 for k in ("x", "y", "altitude")
        )
        near = (np.hypot(x, y) > 10) & (np.hypot(x, y) < 100) & (z > 1) & (z < 7.5)
        x, y, z, measured = (
            np.asarray(a)[near]
            for a in (x, y, z, radar.fields["reflectivity_horizontal"]["data"][::3, ::7])
        )
        site = radar.latitude["data"][0], radar.longitude["data"][0]
        ours = squall_at([other for other in BELGIUM if other != path], site, x, y, z)
        theirs = pyart_at([other for other in radars if other is not radar], site, x, y, z)
        seen, shares = common_points(ours, theirs)
        errors = [rms((values - measured)[seen]) for values in (ours, theirs)]
        yield Row(
            f"belgium, {path.name[:5]} left out: RMS error, dB",
            errors[0],
            f"Py-ART {errors[1]:.2f} dB; {shares}",
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    print(json.dumps(time_xradar(*sys.argv[1:])))
