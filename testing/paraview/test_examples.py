"""Runs the examples of the manual, and compares each picture with the one that it shows."""

import os
import shutil
import subprocess
import unittest
from pathlib import Path

import numpy as np
from lengths import long
from support import HERE, SCRATCH, main, psnr, read_png, real, simulate, worst_change_of_colour

DOCS = HERE.parents[1] / "docs"
WITH_PLUGIN = {**os.environ, "PV_PLUGIN_PATH": str(Path(os.environ["SQUALL_PLUGIN"]).parent)}
MOORE, CELLS = "level2/storms/KTLX19990503_235621.gz", "level2/storms/KLOT20210729_123848_V06"
LEGEND = 820  # its first column


def alike(a, b):
    """Fonts differ between versions of ParaView, and they move the legend."""
    return psnr(a, b) > 26 and worst_change_of_colour(a[:, :LEGEND], b[:, :LEGEND]) < 12


class Examples(unittest.TestCase):
    def check(self, name, *inputs, made="{}.png"):
        command = [
            "pvpython",
            "--dr",
            DOCS / "examples" / f"{name}.py",
            *inputs,
            SCRATCH / f"{name}.png",
        ]
        done = subprocess.run(command, env=WITH_PLUGIN, capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotRegex(done.stderr, "ERR|WARN")
        picture, shown = SCRATCH / made.format(name), DOCS / "images" / f"{name}.png"
        if os.environ.get("SQUALL_UPDATE_BASELINES"):
            shutil.copy(picture, shown)
        shutil.copy(picture, ".")
        self.assertTrue(alike(read_png(picture), read_png(shown)), f"{name}.png has changed")

    def test_a_picture_without_its_storms_cores_fails(self):
        """The reddest pixels, a thousandth of the picture, take the colour of 30 dBZ."""
        for name in ("tornado", "cross_section", "isosurfaces", "globe", "animation"):
            shown = read_png(DOCS / "images" / f"{name}.png")
            redness = (shown[..., 0] - shown[..., 1])[:, :LEGEND]
            erased = shown.copy()
            erased[:, :LEGEND][redness > np.quantile(redness, 0.999)] = (0, 160, 0)
            self.assertFalse(alike(erased, shown), name)

    def test_tornado(self):
        self.check("tornado", real(MOORE))

    def test_cross_section(self):
        self.check("cross_section", real(CELLS))

    def test_isosurfaces(self):
        self.check("isosurfaces", real(CELLS))

    @long
    def test_globe(self):
        self.check("globe", real("level2/northeast"), real("geo/etopo20_conus.tif"))

    @long
    def test_streamlines(self):
        self.check("streamlines", simulate("--updraft --site KDTX --site TDTW --range 110"))

    @long
    def test_animation(self):
        self.check("animation", simulate("--volumes 2 --motion 14,8"), made="{}.0001.png")


main()
