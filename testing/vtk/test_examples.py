"""Installs the modules, and runs the manual's three examples against the installed tree."""

import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
import pyvista

SQUALL = Path(os.environ["SQUALL"])


def run(*command, **variables):
    words = [str(word) for word in command]
    return subprocess.run(words, capture_output=True, text=True, env={**os.environ, **variables})


def succeed(*command, **variables):
    done = run(*command, **variables)
    assert done.returncode == 0 and "ERR" not in done.stderr, done.stdout + done.stderr


def pixels(path):
    return pyvista.read(path).active_scalars[:, :3].astype(float)


class Examples(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        cls.folder = Path(cls.enterClassContext(tempfile.TemporaryDirectory()))
        cls.scan, cls.prefix = cls.folder / "scan", cls.folder / "prefix"
        succeed("cmake", "--install", SQUALL.parents[1], "--prefix", cls.prefix)
        succeed(SQUALL, "simulate", "-o", cls.scan, "--vcp", "21", "--range", "120", "--natural")
        succeed(SQUALL, "plot", cls.scan, "-o", cls.folder / "plot.png", "--size", "1280x720")
        cls.examples = cls.prefix / "share/doc/squall/docs/examples/vtk"
        cls.packages = str(next(cls.prefix.glob("lib/python*/site-packages")))

    def check(self, *program):
        picture = self.folder / f"{self.id()}.png"
        succeed(*program, self.scan, picture, PYTHONPATH=self.packages)
        error = np.mean((pixels(picture) - pixels(self.folder / "plot.png")) ** 2)
        self.assertGreater(10 * np.log10(255**2 / error), 30, "It is not what squall plot draws.")
        done = run(*program, self.folder / "missing", picture, PYTHONPATH=self.packages)
        self.assertEqual(done.returncode, 1)
        self.assertIn("missing", done.stderr)

    def test_cxx(self):
        made = self.folder / "made"
        succeed("cmake", "-GNinja", "-S", self.examples, "-B", made, SquallVTK_ROOT=self.prefix)
        succeed("cmake", "--build", made)
        self.check(made / "storm")

    def test_python(self):
        self.check(sys.executable, self.examples / "storm_vtk.py")

    def test_pyvista(self):
        self.check(sys.executable, self.examples / "storm_pyvista.py")


unittest.main()
