"""The peers, each in a process of its own. Prints one line of JSON.

read NAME FILE                 the best time of a reader, with every moment decoded
grid OUT.npy SHAPE LIMITS ORIGIN FILE...   Py-ART's read and grid_from_radars, with its defaults
grid OUT.nc ...                the same, and its write_grid
"""

import gzip
import json
import logging
import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np


def reader(name: str) -> Callable[[str], Any]:
    if name == "recast-radar":
        import recast_radar

        read: Callable[[str], Any] = recast_radar.read
    elif name == "Py-ART":
        import pyart

        read = pyart.io.read_nexrad_archive
    elif name == "MetPy":
        from metpy.io import Level2File

        logging.disable()

        read = Level2File
    else:
        import xradar

        def read(path: str) -> Any:
            source = gzip.decompress(Path(path).read_bytes()) if path.endswith(".gz") else path
            return xradar.io.open_nexradlevel2_datatree(source).load()

    return read


def time_read(name: str, path: str) -> dict[str, Any]:
    read = reader(name)
    seconds = []
    for _ in range(7 if name == "recast-radar" else 2):
        start = time.perf_counter()
        try:
            volume = read(path)
        except Exception as error:  # a peer that cannot read a file is a result too
            return {"error": type(error).__name__}
        seconds.append(time.perf_counter() - start)
        del volume
    return {"seconds": min(seconds)}


def grid(out: str, shape: str, limits: str, origin: str, *paths: str) -> dict[str, Any]:
    import pyart

    start = time.perf_counter()
    radars = [pyart.io.read_nexrad_archive(path, include_fields=["reflectivity"]) for path in paths]
    middle = time.perf_counter()
    made = pyart.map.grid_from_radars(
        radars,
        grid_shape=tuple(json.loads(shape)),
        grid_limits=json.loads(limits),
        grid_origin=json.loads(origin)
        or (radars[0].latitude["data"][0], radars[0].longitude["data"][0]),
        grid_origin_alt=0,
        fields=["reflectivity"],
    )
    end = time.perf_counter()
    if out.endswith(".nc"):
        pyart.io.write_grid(out, made)
        return {"read": middle - start, "grid": end - middle, "write": time.perf_counter() - end}
    np.save(out, made.fields["reflectivity"]["data"].filled(np.nan).astype(np.float32))
    return {"read": middle - start, "grid": end - middle}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    result = time_read(*sys.argv[2:4]) if sys.argv[1] == "read" else grid(*sys.argv[2:])
    print(json.dumps(result))
