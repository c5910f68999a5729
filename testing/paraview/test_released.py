"""The state files and the script of the releases, which must work unchanged."""

import contextlib
import gzip
import shutil
import subprocess
from collections import defaultdict
from xml.etree import ElementTree

from support import CELL, HERE, SCRATCH, ViewTest, main, pv, simulate

RELEASED = HERE.parent / "command" / "released"
OURS = ("NEXRADReader", "SquallMap", "SquallMapRepresentation", "Georeference", "Mesocyclones")
OURS += ("Winds", "WindProfile", "SquallCells", "SquallCrossSection", "SquallProduct")


def settings(state):
    """The values that a state file gives to Squall's properties, by proxy type and name."""
    found, manager = defaultdict(list), pv.servermanager.ProxyManager().SMProxyManager
    for proxy in ElementTree.fromstring(state).iterfind("*/Proxy"):
        kind = proxy.get("type")
        for saved in proxy.iterfind("Property"):
            name = saved.get("name")
            if kind not in OURS and "Squall" not in kind + name:
                continue
            # A property that only reports, as on the back end, depends on the machine.
            known = manager.GetPrototypeProxy(proxy.get("group"), kind).GetProperty(name)
            if not known or not known.GetInformationOnly():
                found[kind, name].append([item.get("value") for item in saved.iterfind("Element")])
    return {key: sorted(values) for key, values in found.items()}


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

    def test_the_state_of_release_2_keeps_its_settings_and_its_picture(self):
        state = gzip.decompress((RELEASED / "simulated_2.0.pvsm.gz").read_bytes())
        (SCRATCH / "state.pvsm").write_bytes(state)
        shutil.copy(RELEASED / "simulated_2.0.squall", SCRATCH)
        scans = simulate("--vcp 21 --cuts 9 --range 60 --volumes 2 --cell 0,30 --motion 20,0")
        shutil.copytree(scans, SCRATCH / "radar")
        pv.Delete(self.view)
        with contextlib.chdir(SCRATCH):
            pv.LoadState("state.pvsm")
            pv.RenderAllViews()
            pv.SaveState("again.pvsm")
            self.view = pv.GetRenderViews()[0]
            self.view.ViewSize = [480, 320]
            # Each version of Cairo places the letters of the cell's label in its own way.
            pv.Hide(pv.FindSource("SquallCells1"), self.view)
            self.shot()
        self.assert_baseline("released_2")
        before, after = settings(state), settings((SCRATCH / "again.pvsm").read_bytes())
        self.assertGreater(len(before), 100)
        self.assertEqual({key for key in before if before[key] != after.get(key)}, set())

    def test_the_script(self):
        (SCRATCH / "script").mkdir()
        command = ["pvpython", "--dr", RELEASED / "pvpython_1.0.py"]
        done = subprocess.run(command, cwd=SCRATCH / "script", capture_output=True, text=True)
        self.assertEqual(done.returncode, 0, done.stderr)
        self.assertNotRegex(done.stderr, "ERR|WARN")


main()
