"""The radar toolbar, the file dialog and the download, in the real application."""

import json
import math
import shutil
import tempfile
import threading
import unittest
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

from application import Script, needs_display
from lengths import long
from support import SCRATCH, main, simulate

SERIES = "--vcp 212 --sails --range 60 --cell 0,30 --volumes 2"
LEVELS, READOUT = "SquallToolBar/Levels", "SquallReadoutBar/Readout"
# The application's own Python runs this, and each call of `note` adds to notes.json.
NOTES = """
import json
from paraview.simple import *
import paraview.simple
paraview.simple._DisableFirstRenderCameraReset()
notes = {}
def source(kind):
    return next(s for s in GetSources().values() if s.GetXMLName() == kind)
def shown(view):
    displays = [d for d in view.Representations if hasattr(d, 'ColorArrayName') and d.Visibility]
    return sorted([d.Representation[0], d.ColorArrayName[1]] for d in displays)
def note(name, value):
    notes[name] = value
    json.dump(notes, open('notes.json', 'w'))
def aim(north=30, scale=20):
    view = GetActiveView()
    view.CameraPosition, view.CameraFocalPoint = [0, north, 400], [0, north, 0]
    view.CameraParallelScale = scale
    Render()
def ends():
    return [*source('SquallCrossSection').Start, *source('SquallCrossSection').End]
def readout(view):
    asked = servermanager.misc.SquallReadout(View=view)
    asked.UpdatePropertyInformation()
    return list(asked.GetPropertyValue('Numbers'))
"""


@needs_display
class Application(unittest.TestCase):
    def setUp(self):
        self.folder = Path(tempfile.mkdtemp(dir=SCRATCH))
        (self.folder / "notes.py").write_text(NOTES)
        self.script = Script()
        self.script.python("exec(open('notes.py').read())")

    def play(self, remote=False):
        self.script.play(self.folder, remote)
        return json.loads((self.folder / "notes.json").read_text())

    def drag(self, start, end, frame="Frame.0"):
        self.script.mouse("mousePress", *start, frame=frame)
        self.script.mouse("mouseMove", *end, frame=frame)
        self.script.pause()
        self.script.mouse("mouseRelease", *end, frame=frame)

    def use_each_tool(self, remote):
        s = self.script
        scans = sorted(Path(simulate(SERIES)).iterdir())
        for scan, name in zip(scans, ("early", "late"), strict=True):
            shutil.copy(scan, self.folder / name)
        s.open(self.folder, "early", "late")
        s.python("note('sources', sorted(s.GetXMLName() for s in GetSources().values()))")
        s.python("radar = source('NEXRADReader'); note('steps', len(radar.TimestepValues))")
        s.python("radar.GridSpacing = 4")
        s.expect("SquallToolBar/Time", "text", "6 May 2024, 22:00:00 UTC")
        s.press("Plan")
        s.press("Velocity")
        s.python("note('velocity', shown(GetActiveView()))")
        s.press("Reflectivity")
        s.python("aim()")
        s.expect(LEVELS, "currentText", "0.5°  22:00:00")
        s.do("SquallToolBar/Up", "activate")
        s.python("note('up', readout(GetActiveView()))")
        s.do("SquallToolBar/Down", "activate")
        s.expect(LEVELS, "currentText", "0.5°  22:00:00")
        s.do(LEVELS, "activated", "3 km above sea level")
        s.pause()
        s.python("note('height', readout(GetActiveView())); aim(0, 0.1)")
        s.mouse("mouseMove", 0.5, 0.5, button=0)
        s.pause(0.5)
        s.expect(
            READOUT,
            "text",
            "Reflectivity: unknown  |  35.333° N, 97.278° W  |  3.00 km above sea level",
        )
        s.do("SquallToolBar/Products/Menu", "activate", "EchoTop")
        s.python("note('product', shown(GetActiveView()))")
        s.press("Panels")
        s.python("note('panels', [shown(view) for view in GetRenderViews()])")
        s.python("last = GetRenderViews()[-1]; last.CameraParallelScale = 33; Render(last)")
        s.python("note('scales', [view.CameraParallelScale for view in GetRenderViews()])")
        s.press("Panels", False)
        s.python("aim()")
        s.press("Section")
        self.drag((0.5, 0.75), (0.5, 0.25))
        s.python("note('ends', ends()); note('section', [shown(v) for v in GetRenderViews()])")
        s.python("RenderAllViews(); note('chart', readout(GetRenderViews()[1]))")
        self.drag((0.5, 0.25), (0.5, 0.375), "Frame.1")
        s.python("note('moved', ends())")
        s.press("Beams")
        s.press("3D")
        s.python("chart = GetDisplayProperties(source('SquallCrossSection'), GetRenderViews()[1])")
        s.python("note('beams', chart.SquallBeams)")
        s.python("note('3d', [shown(GetActiveView()), GetActiveView().CameraParallelProjection])")
        notes = self.play(remote)

        self.assertEqual((notes["sources"], notes["steps"]), (["NEXRADReader", "SquallScene"], 2))
        self.assertEqual(notes["velocity"], [["Squall Plan", "Velocity"]])
        self.assertAlmostEqual(
            notes["up"][3], 0.3895 + 30 * math.tan(math.radians(0.9)) + 0.053, delta=0.03
        )
        self.assertAlmostEqual(notes["height"][0], 55, delta=1.5)
        self.assertEqual(notes["height"][3], 3)
        self.assertEqual(notes["product"], [["Squall Plan", "EchoTop"]])
        fields = ["Reflectivity", "Velocity", "DifferentialReflectivity", "CorrelationCoefficient"]
        self.assertEqual(notes["panels"], [[["Squall Plan", field]] for field in fields])
        self.assertEqual(notes["scales"], [33] * 4)
        # The view is 40 km high, and a degree of latitude is 110.95 km.
        for name, north_km in (("ends", 40), ("moved", 35)):
            expected = [35.3334 + 20 / 110.95, -97.2778, 35.3334 + north_km / 110.95, -97.2778]
            for found, degrees in zip(notes[name], expected, strict=True):
                self.assertAlmostEqual(found, degrees, delta=0.004)
        curtain, chart = ["Surface", "Reflectivity"], ["Squall Chart", "Reflectivity"]
        self.assertEqual(notes["section"], [[["Squall Plan", "Reflectivity"], curtain], [chart]])
        self.assertGreater(notes["chart"][0], 25)
        self.assertEqual(notes["beams"], 1)
        self.assertEqual(notes["3d"], [[["Squall Volume", "Reflectivity"], curtain], 0])

    def test_each_tool_built_in(self):
        self.use_each_tool(remote=False)

    @long
    def test_each_tool_through_pvserver(self):
        self.use_each_tool(remote=True)

    def follow_a_cell(self, remote):
        s, menu = self.script, "SquallToolBar/Motion/Menu"
        scans = Path(simulate("--vcp 21 --cuts 9 --range 60 --volumes 2 --cell 0,30 --motion 20,0"))
        s.open(scans, *sorted(scan.name for scan in scans.iterdir()))
        s.python("radar = source('NEXRADReader'); radar.GridSpacing = 4")
        s.python("SetActiveSource(source('SquallScene'))")
        s.python("SetActiveSource(radar); view = GetActiveView()")
        s.press("Plan")
        s.python("aim(30, 60)")
        s.do(menu, "activate", "Follow")
        for command in ("mousePress", "mouseRelease"):
            s.mouse(command, 0.51, 0.5)
        s.python("note('picked', [source('SquallCells').Track, *radar.StormMotion])")
        s.python("note('first', list(view.CameraFocalPoint)); GetAnimationScene().GoToLast()")
        s.python("note('last', list(view.CameraFocalPoint))")
        for item in ("Chart", "Table", "Smooth"):
            s.do(menu, "activate", item)
            s.pause()
        s.python("note('views', sorted(v.GetXMLName() for v in GetViews()))")
        s.python("note('steps', list(GetTimeKeeper().TimestepValues))")
        s.python("note('again', source('SquallCells').Track)")
        s.python("SetActiveView(view); SetActiveSource(source('SquallCells'))")
        s.python("Show(SquallMap(Input=radar))")
        notes = self.play(remote)

        # The scans are 279 s apart.
        expected = {"picked": [1, 20, 0], "first": [0, 30], "last": [5.6, 30]}
        for name, numbers in expected.items():
            for found, number in zip(notes[name], numbers, strict=False):
                self.assertAlmostEqual(found, number, delta=1)
        self.assertEqual(notes["views"], ["RenderView", "SpreadSheetView", "XYChartView"])
        self.assertEqual(notes["steps"][1] - notes["steps"][0], 20)
        self.assertEqual(notes["again"], 1)

    def test_a_click_follows_a_cell_built_in(self):
        self.follow_a_cell(remote=False)

    def test_a_click_follows_a_cell_through_pvserver(self):
        self.follow_a_cell(remote=True)

    def test_a_download_is_cancelled_and_then_opens(self):
        content = sorted(Path(simulate(SERIES)).iterdir())[0].read_bytes()
        name, tries, ended = "KTLX20240506_220000_V06", [], threading.Event()

        class Archive(BaseHTTPRequestHandler):
            def do_GET(self):
                key = f"<Key>2024/05/06/KTLX/{name}</Key><Size>{len(content)}</Size>"
                listing = f"<ListBucketResult><Contents>{key}</Contents></ListBucketResult>"
                body = content if self.path.endswith(name) else listing.encode()
                self.send_response(200)
                self.send_header("Content-Length", str(len(body)))
                self.end_headers()
                tries.append(self.path)
                if body is content and tries.count(self.path) == 1:
                    self.wfile.write(body[: len(body) // 2 + 1])
                    ended.wait()
                else:
                    self.wfile.write(body)

            def log_message(self, *arguments):
                pass

        server = ThreadingHTTPServer(("127.0.0.1", 0), Archive)
        threading.Thread(target=server.serve_forever).start()
        self.addCleanup(server.shutdown)
        self.addCleanup(ended.set)
        s = self.script
        s.menu("menu_File", "actionDownloadRadar")
        s.do("SquallDownload/Server", "set_string", f"http://127.0.0.1:{server.server_port}")
        s.do("SquallDownload/Folder", "set_string", str(self.folder / "a b"))
        s.do("SquallDownload/Time", "set_string", "05/06/2024")
        s.do("SquallDownload/Buttons/Start", "activate")
        s.expect("SquallDownload/Buttons/Start", "enabled", "true")
        s.do("SquallDownload/Time", "set_string", "6 May 2024 22:03")
        s.do("SquallDownload/Buttons/Start", "activate")
        s.pause(3)
        s.expect("SquallDownload/Progress", "value", "50")
        s.do("SquallDownload/Buttons/Cancel", "activate")
        s.pause(3)
        s.expect(
            "SquallDownload/Message", "text", "Cancelled. The volumes that were whole are kept."
        )
        s.python("import os; note('left', os.listdir('a b'))")
        s.do("SquallDownload/Buttons/Start", "activate")
        s.pause(3)
        s.pause()
        s.python("note('opened', [shown(GetActiveView()), list(source('NEXRADReader').FileNames)])")
        notes = self.play()
        self.assertEqual(notes["left"], [])
        self.assertEqual(
            notes["opened"],
            [[["Squall Volume", "Reflectivity"]], [str(self.folder / "a b" / name)]],
        )


main()
