"""Advection beside that of pysteps, on real scans that neither saw, and what it costs."""

import contextlib
import io
import math
import subprocess
import time
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path
from typing import Any

import numpy as np
import relocate
from accuracy import squall_at
from harness import LEVEL2, SCRATCH, SQUALL, Row, build, tool
from pyproj import Proj

HALF_KM = 230
ANTENNA_M = 567  # above the sea at KHTX, which its files of 2008 do not say
CORE_DBZ = 40
# Each is the scan before, the one that is left out, and the one after.
TRIALS = [(0, 1, 2), (1, 2, 3), (0, 1, 3), (0, 2, 3)]


@dataclass
class Sweep:
    """The lowest sweep of a file, as Py-ART reads it. Clear air and weak echo are 0 dBZ."""

    site: tuple[float, float]
    seconds: float
    dbz: Any
    gates_km: Any  # east, north, and above the sea
    image: Any  # of 1 km pixels, bilinear among the gates

    @staticmethod
    def read(path: Path) -> "Sweep":
        import pyart
        from scipy.ndimage import map_coordinates

        radar = pyart.io.read_nexrad_archive(str(path), station="KHTX").extract_sweeps([0])
        start = pyart.util.datetime_from_radar(radar).isoformat() + "Z"
        dbz = np.maximum(radar.fields["reflectivity"]["data"].filled(0), 0)
        order = np.argsort(radar.azimuth["data"])
        x, y = np.meshgrid(*2 * [np.arange(-HALF_KM, HALF_KM + 1)])
        turns = np.concatenate([radar.azimuth["data"][order] + 360 * k for k in (-1, 0, 1)])
        rows = np.interp(np.degrees(np.arctan2(x, y)), turns, np.arange(len(turns)))
        ranges = radar.range["data"] / 1e3
        columns = np.interp(np.hypot(x, y), ranges, np.arange(len(ranges)))
        return Sweep(
            (radar.latitude["data"][0], radar.longitude["data"][0]),
            datetime.fromisoformat(start).timestamp() + np.ptp(radar.time["data"]) / 2,
            dbz,
            np.stack([radar.gate_x["data"], radar.gate_y["data"], radar.gate_z["data"] + ANTENNA_M])
            / 1e3,
            map_coordinates(np.tile(dbz[order], (3, 1)), [rows, columns], order=1),
        )

    def near_storms(self) -> tuple[Any, Any]:
        """The gates from 60 to 160 km that are within a few km of a core, and their values."""
        from scipy.ndimage import maximum_filter

        near = maximum_filter(self.dbz, (7, 49), mode="wrap") >= CORE_DBZ
        near &= np.abs(np.hypot(*self.gates_km[:2]) - 110) <= 50
        return self.gates_km[:, near], self.dbz[near]


def by_pysteps(before: Sweep, after: Sweep, seconds: float, points: Any) -> tuple[Any, float]:
    """Its Lucas-Kanade motion with the defaults, and its semi-Lagrangian advection of both scans.
    Returns the values, and the best time that the motion took."""
    with contextlib.redirect_stdout(io.StringIO()):
        import pysteps
    from scipy.ndimage import map_coordinates

    best = math.inf
    for _ in range(3):
        start = time.perf_counter()
        flow = pysteps.motion.get_method("lucaskanade")(np.stack([before.image, after.image]))
        best = min(best, time.perf_counter() - start)
    share = (seconds - before.seconds) / (after.seconds - before.seconds)
    advect = pysteps.extrapolation.get_method("semilagrangian")
    image = (1 - share) * advect(before.image, flow, [share], outval=0)[0]
    image += share * advect(after.image, -flow, [1 - share], outval=0)[0]
    return map_coordinates(image, [points[1] + HALF_KM, points[0] + HALF_KM], order=1), best


def errors(values: Any, truth: Any) -> tuple[float, float]:
    """The RMS error, and how far the cores are too low."""
    miss = truth - np.nan_to_num(values)
    return math.sqrt(np.mean(miss**2)), float(np.mean(miss[truth >= CORE_DBZ]))


def left_out() -> Iterator[Row]:
    warnings.simplefilter("ignore")
    paths = sorted((LEVEL2 / "moving").iterdir())
    sweeps = [Sweep.read(path) for path in paths]
    site = sweeps[0].site
    table = np.loadtxt(LEVEL2 / "KHTX20080411_181643_gates.csv", delimiter=",", skiprows=1)
    east, north = Proj(proj="aeqd", lat_0=site[0], lon_0=site[1])(table[:, 1], table[:, 0])
    listed = np.stack([east, north, table[:, 2]]) / 1e3, table[:, 3]
    cases = [("the listed gates", TRIALS[0], listed)]
    for trial in TRIALS:
        name = "scan {1} from {0} and {2}".format(*(i + 1 for i in trial))
        cases.append((name, trial, sweeps[trial[1]].near_storms()))
    for name, (before, middle, after), (points, truth) in cases:
        when = datetime.fromtimestamp(sweeps[middle].seconds, UTC).isoformat()
        inputs = [paths[before], paths[after], "--time", when]
        rms, low = errors(squall_at(inputs, site, *points), truth)
        theirs, seconds = by_pysteps(sweeps[before], sweeps[after], sweeps[middle].seconds, points)
        their_rms, their_low = errors(theirs, truth)
        faded = errors(squall_at([*inputs, "--advect", "none"], site, *points), truth)
        # The bounds in dB are for the listed gates. Others have more or less clear air among them.
        limits = (5.0, 3.5) if truth is listed[1] else (math.inf, math.inf)
        for what, ours, peer, without, limit in zip(
            ("dB RMS", "cores, dB low"),
            (rms, low),
            (their_rms, their_low),
            faded,
            limits,
            strict=True,
        ):
            detail = f"pysteps {peer:.2f}; without motion {without:.1f}"
            yield Row(f"motion, {name}: {what}", ours, detail, at_most=min(peer, limit))
    ours = tool(paths[before], paths[after], program="motion")["seconds"]
    detail = f"{ours * 1e3:.1f} ms; pysteps {seconds * 1e3:.0f} ms"
    yield Row("motion: times faster to estimate", seconds / ours, detail, at_least=10)


def cost() -> Iterator[Row]:
    storms = SCRATCH / "simulated_moving"
    if not storms.exists():
        plan = "--natural --site KTLX --site KINX --site KVNX --volumes 3 --motion 20,10"
        subprocess.run([SQUALL, "simulate", "-o", storms, *plan.split()], check=True)
    for name, folder, when in (
        ("KHTX", LEVEL2 / "moving", "2008-04-11T18:18Z"),
        ("PAHG", LEVEL2 / "series", "2019-01-03T00:12Z"),
        ("3 simulated radars", storms, "2024-05-06T22:08Z"),
    ):
        best = {"auto": math.inf, "none": math.inf}
        for way in 9 * list(best):  # by turns, since the machine's speed drifts
            arguments = folder, "--time", when, "--advect", way
            best[way] = min(best[way], build(SCRATCH / "step.squall", *arguments)[0])
        detail = f"{best['auto']:.2f} s; without {best['none']:.2f} s"
        ratio = best["auto"] / best["none"]
        yield Row(f"motion, a step of {name}: over one without", ratio, detail, at_most=1.3)
    pair = sorted((LEVEL2 / "moving").iterdir())[:2]
    ids = [site[0] for site in relocate.sites()]
    few, all_ = (tool(*pair, *ids[:count], program="motion")["seconds"] for count in (40, 160))
    detail = f"{all_:.2f} s; 40 take {few:.2f} s"
    yield Row("motion, relocated: 160 radars over 40", all_ / few, detail, at_most=4.8)


def motion() -> Iterator[Row]:
    yield from left_out()
    yield from cost()
