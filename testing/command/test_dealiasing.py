"""Dealiasing of real volumes, gate by gate."""

import os
from pathlib import Path

import numpy as np
import pytest
import velocities
from scipy import ndimage

PROGRAM = Path(os.environ["SQUALL"]).with_name("bench_storm")


@pytest.mark.parametrize("name", ["KLOT20220317_000842_V06", "Level2_KFTG_20150430_1419.ar2v"])
def test_calm_clear_air_stays_calm(real, name):
    v = velocities.dealias(PROGRAM, real / "modern" / name)
    lowest = v.sweep_near(0)
    calm = v.dealiased[lowest][np.abs(v.measured[lowest]) < 2]
    assert calm.size > 5000
    assert (np.abs(calm) < 2).mean() > 0.99
    assert np.nanmax(np.abs(v.dealiased)) < 70


@pytest.mark.parametrize(
    ("name", "elevation", "fastest"),
    [
        ("KTLX19990503_235621.gz", 13.97, 55),  # a sun spike leaves the storm to the west
        ("KLOT20210729_123848_V06", 3.96, 50),
        ("KMLB19920824_134828.gz", 0.5, 50),  # sea clutter, far from Hurricane Andrew
    ],
)
def test_storms_are_decided_and_noise_makes_no_patch_of_wind(real, name, elevation, fastest):
    v = velocities.dealias(PROGRAM, real / "storms" / name)
    assert v.share_decided(20) > 0.995
    patches, _ = ndimage.label(v.dealiased[v.sweep_near(elevation)] > fastest, np.ones((3, 3)))
    assert max(np.bincount(patches.ravel())[1:], default=0) < 5
    assert np.nanmax(np.abs(v.dealiased)) < 75
    folds = (v.dealiased - v.measured) / np.maximum(2 * v.nyquist[:, None], 1)
    assert np.nanmax(np.abs(folds - np.rint(folds))) < 0.01


def test_the_folds_are_those_that_people_found_at_huntsville(real):
    counts = velocities.against_huntsville(PROGRAM, real.parent)
    assert counts["folded"] > 100_000
    assert counts["unknown"] + counts["different"] < counts["gates"] / 5000
