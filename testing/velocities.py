"""Squall's dealiased velocity, gate by gate, beside what Py-ART reads from the same file."""

import json
import subprocess
import tempfile
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

GATES = 1840  # what bench_storm writes of each radial


@dataclass
class Velocities:
    """Each array has a row for each radial, and NaN where there is no value."""

    path: Path
    radar: Any  # of velocity alone, since older files would get more gates with reflectivity
    measured: Any
    dealiased: Any
    nyquist: Any
    seconds: float

    def sweep_near(self, elevation: float) -> slice:
        """The rows of the first sweep with velocity that lies nearest to an elevation."""
        sweeps = [s for s in self.radar.iter_slice() if np.isfinite(self.measured[s]).any()]
        angles = self.radar.elevation["data"]
        nearest: slice = min(sweeps, key=lambda s: round(abs(np.median(angles[s]) - elevation), 1))
        return nearest

    def nearest_rows(self, sweep: slice, azimuths: Any) -> Any:
        turns = (azimuths[:, None] - self.radar.azimuth["data"][sweep] + 180) % 360 - 180
        return sweep.start + np.abs(turns).argmin(axis=1)

    def reflectivity(self) -> Any:
        """A Doppler sweep that has none takes that of the sweep before it, on the same tilt."""
        both = read(self.path, "velocity", "reflectivity")
        dbz = values_of(both, "reflectivity")[:, : self.measured.shape[1]]
        sweeps = list(self.radar.iter_slice())
        for before, sweep in zip(sweeps, sweeps[1:], strict=False):
            if np.isnan(dbz[sweep]).all():
                dbz[sweep] = dbz[self.nearest_rows(before, self.radar.azimuth["data"][sweep])]
        return dbz

    def share_decided(self, least_dbz: float) -> float:
        storm = np.isfinite(self.measured) & (self.reflectivity() > least_dbz)
        return float(np.isfinite(self.dealiased[storm]).mean())


def values_of(radar: Any, field: str) -> Any:
    return radar.fields[field]["data"].filled(np.nan)[:, :GATES]


def read(path: Path, *fields: str) -> Any:
    import pyart

    with warnings.catch_warnings(action="ignore"):
        return pyart.io.read_nexrad_archive(str(path), include_fields=fields)


def dealias(program: Path, path: Path) -> Velocities:
    """`program` is bench_storm, which runs on one thread."""
    radar = read(path, "velocity")
    measured = values_of(radar, "velocity")
    with tempfile.NamedTemporaryFile() as dump:
        command = ["env", "OMP_NUM_THREADS=1", str(program), str(path), dump.name]
        seconds = json.loads(subprocess.check_output(command))["seconds"]
        ours = np.fromfile(dump.name, np.float32).reshape(-1, GATES)[:, : measured.shape[1]]
    nyquist = radar.instrument_parameters["nyquist_velocity"]["data"]
    return Velocities(path, radar, measured, ours, nyquist, seconds)


def against_huntsville(program: Path, data: Path) -> dict[str, int]:
    """Counts the gates of a KHTX volume that others unfolded too, as the field VR."""
    import pyart

    ours = dealias(program, data / "level2" / "moving" / "KHTX20080411_182140.gz")
    edited = pyart.io.read_cfradial(str(next((data / "cfradial" / "huntsville").glob("*KHTX*"))))
    rows = np.concatenate(
        [
            ours.nearest_rows(ours.sweep_near(angle), edited.azimuth["data"][sweep])
            for angle, sweep in zip(edited.fixed_angle["data"], edited.iter_slice(), strict=True)
        ]
    )
    theirs, nyquist = values_of(edited, "VR")[:, : ours.measured.shape[1]], ours.nyquist[rows, None]
    both = np.isfinite(theirs) & np.isfinite(ours.measured[rows])
    return {
        "gates": int(both.sum()),
        "folded": int((np.abs(theirs - ours.measured[rows]) > nyquist).sum()),
        "unknown": int((both & np.isnan(ours.dealiased[rows])).sum()),
        "different": int((np.abs(theirs - ours.dealiased[rows]) > 1).sum()),
    }
