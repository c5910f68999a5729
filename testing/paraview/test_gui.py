"""Plays open_file.xml in the real application, and runs the demo."""

import os
import re
import shutil
import subprocess
import unittest
from xml.etree import ElementTree

from application import WITH_PLUGIN, needs_display
from support import HERE, SCRATCH, main, psnr, read_png, simulate, squall


@needs_display
class Application(unittest.TestCase):
    def test_open_apply_and_turn(self):
        shutil.copy(simulate(""), SCRATCH / "KTLX20240506_220000_V06")
        names = ("gui.png", "gui_splats.png", "gui_hybrid.png")
        if not os.environ.get("SQUALL_UPDATE_BASELINES"):
            for name in names:
                shutil.copy(HERE / "baselines" / name, SCRATCH)
        script = f"--test-script={HERE / 'open_file.xml'}"
        command = ["paraview", "--dr", f"--test-directory={SCRATCH}", script, "--exit"]
        done = subprocess.run(command, env=WITH_PLUGIN, capture_output=True, text=True, timeout=300)
        if os.environ.get("SQUALL_UPDATE_BASELINES"):  # it writes the first one that is missing
            for name in names:
                shutil.copy(SCRATCH / name, HERE / "baselines")
                subprocess.run(command, env=WITH_PLUGIN, capture_output=True, timeout=300)
            return
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        self.assertNotRegex(done.stdout + done.stderr, "ERR|WARN")

    def test_a_trace_replays_the_picture(self):
        squall(
            "build", simulate(""), "-o", SCRATCH / "two.squall", "--field", "REF", "--field", "VEL"
        )
        script = f"--test-script={HERE / 'trace.xml'}"
        run = {
            "env": WITH_PLUGIN,
            "cwd": SCRATCH,
            "capture_output": True,
            "text": True,
            "timeout": 300,
        }
        done = subprocess.run(
            ["paraview", "--dr", f"--test-directory={SCRATCH}", script, "--exit"], **run
        )
        self.assertEqual(done.returncode, 0, done.stdout + done.stderr)
        trace = (SCRATCH / "trace.py").read_text()
        self.assertRegex(trace, "(?s)SquallScene.*ColorBy.*Velocity")
        (SCRATCH / "replay.py").write_text(
            trace + "\nSaveScreenshot('replayed.png', renderView1)\n"
        )
        again = subprocess.run(["pvpython", "--dr", "replay.py"], **run)
        self.assertNotRegex(done.stderr + again.stdout + again.stderr, "ERR|WARN|Error")
        for name in ("traced.png", "replayed.png", "trace.py"):
            shutil.copy(SCRATCH / name, ".")  # to look at, after a failure
        self.assertGreater(psnr(read_png("traced.png"), read_png("replayed.png")), 50)

    def test_the_plugin_needs_no_qt(self):
        self.assertNotRegex(
            subprocess.check_output(["ldd", os.environ["SQUALL_PLUGIN"]], text=True),
            "Qt|libpq[A-Z]",
        )

    def test_the_file_dialog_lists_radar_files(self):
        """It joins the patterns of all readers into one expression, and turns only their stars."""
        hint = ElementTree.parse(HERE.parents[1] / "xml" / "NEXRADReader.xml").find(
            ".//ReaderFactory"
        )
        listed = re.compile("|".join(hint.get("filename_patterns").replace("*", ".*").split()))
        for name in ("KLOT20210729_123848_V06", "TJUA20050101_000000", "20240401-214657-002-I"):
            self.assertTrue(listed.fullmatch(name), name)
        self.assertFalse(listed.fullmatch("notes.txt"))

    def test_the_demo_draws_a_storm(self):
        picture = SCRATCH / "demo.png"
        settings = {"SQUALL_DEMO_FILES": simulate(""), "SQUALL_DEMO_PICTURE": str(picture)}
        script = HERE.parents[1] / "tools" / "demo.py"
        subprocess.run(["pvpython", "--dr", script], env={**WITH_PLUGIN, **settings}, check=True)
        scene = read_png(picture)[:, :1100]  # without the scalar bar
        self.assertGreater(((scene[..., 0] > 180) & (scene[..., 2] < 60)).sum(), 10000)


main()
