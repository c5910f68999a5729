"""A plugin that was built for another ParaView says so, and harms nothing."""

import os
import re
import shutil
import subprocess
import unittest
from pathlib import Path

from support import SCRATCH, VERSION, main

PLUGIN = Path(os.environ["SQUALL_PLUGIN"])
SCRIPT = """
import sys
from paraview import simple
try:
    simple.LoadPlugin(sys.argv[1])
except RuntimeError:
    print("refused", simple.Sphere().GetXMLName())
"""


def load(plugin):
    (SCRATCH / "load.py").write_text(SCRIPT)
    command = ["pvpython", "--dr", SCRATCH / "load.py", plugin]
    return subprocess.run(command, capture_output=True, text=True, check=True)


class Gate(unittest.TestCase):
    def test_it_brings_no_library_of_paraviews(self):
        needed = subprocess.check_output(["ldd", PLUGIN], text=True)
        self.assertIn("libc.so", needed)
        self.assertNotIn("libvtk", needed)

    def test_another_paraview_is_named(self):
        """The gate is made to ask for a ParaView 4, which nobody has."""
        own = f"{VERSION[0]}.{VERSION[1]}".encode()
        pattern = rb"(-pv|ParaView )" + re.escape(own)
        other, count = re.subn(pattern, rb"\g<1>4" + own[1:], PLUGIN.read_bytes())
        self.assertGreater(count, 1)
        (SCRATCH / "Squall.so").write_bytes(other)
        shutil.copy(PLUGIN.with_suffix(".plugin"), SCRATCH)
        done = load(SCRATCH / "Squall.so")
        self.assertIn("refused SphereSource", done.stdout)
        self.assertIn(f"it was built for ParaView 4.{VERSION[1]}", done.stderr)

    def test_a_gate_that_was_copied_alone_names_what_is_missing(self):
        (SCRATCH / "alone").mkdir()
        done = load(shutil.copy(PLUGIN, SCRATCH / "alone"))
        self.assertIn("refused SphereSource", done.stdout)
        self.assertIn("alone/Squall.plugin", done.stderr)


main()
