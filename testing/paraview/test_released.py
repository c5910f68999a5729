"""The state file and the script of the first release, which must work unchanged."""

import contextlib
import gzip
import shutil
import subprocess
from xml.etree import ElementTree

from support import CELL, HERE, SCRATCH, ViewTest, main, pv, simulate

RELEASED = HERE.parent / "command" / "released"
OURS = ("NEXRADReader", "SquallMap", "SquallMapRepresentation", "Georeference", "Mesocyclones")


class Released(ViewTest):
    def test_the_state_keeps_its_properties_and_its_picture(self):
        state = gzip.decompress((RELEASED / "simulated_1.0.pvsm.gz").read_bytes())
        (SCRATCH / "state.pvsm").write_bytes(state)
        shutil.copy(RELEASED / "simulated_v1.squall", SCRATCH)
        shutil.copy(simulate(CELL), SCRATCH / "scan")
        shutil.copy(simulate("--vcp 21 --cuts 8 --range 60 --cell -35,25"), SCRATCH / "gates")
        pv.Delete(self.view)
        with contextlib.chdir(SCRATCH):  # it names its files by relative paths
            pv.LoadState("state.pvsm")
            self.view = pv.GetRenderViews()[0]
            self.view.ViewSize, self.view.UseFXAA = [480, 320], 0
            self.shot()

        # ParaView passes over a property that it does not know, and says nothing.
        manager, checked = pv.servermanager.ProxyManager(), set()
        for saved in ElementTree.fromstring(state).iterfind("*/Proxy"):
            names = {p.get("name") for p in saved.iterfind("Property")}
            names = {n for n in names if saved.get("type") in OURS or n.startswith("Squall")}
            if names:
                proxy = manager.NewProxy(saved.get("group"), saved.get("type"))
                self.assertEqual([name for name in names if not proxy.GetProperty(name)], [])
                checked |= names
        self.assertGreater(len(checked), 60)
        self.assert_baseline("released")

    def test_the_script(self):
        (SCRATCH / "script").mkdir()
        command = ["pvpython", "--dr", RELEASED / "pvpython_1.0.py"]
        done = subprocess.run(command, cwd=SCRATCH / "script", capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotRegex(done.stderr, "ERR|WARN")


main()
