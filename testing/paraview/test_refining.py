"""After the mouse moves the camera, the real application finishes the picture in the background."""

import shutil
import unittest

import numpy as np
from application import Script, needs_display
from support import SCRATCH, main, psnr, simulate

# The application's own Python runs this. The window gets no event between the calls of one line.
HELPERS = """
import numpy
from paraview.simple import *
import paraview.simple
paraview.simple._DisableFirstRenderCameraReset()
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
def keep(name):
    window, pixels = GetActiveView().GetRenderWindow(), vtkUnsignedCharArray()
    width, height = window.GetSize()
    window.GetPixelData(0, 0, width - 1, height - 1, 1, pixels, 0)
    numpy.save(name, vtk_to_numpy(pixels).astype(float))
def send(*events):
    interactor = GetActiveView().GetInteractor()
    for column, event in enumerate(events):
        interactor.SetEventInformation(300 + 5 * column, 200)
        interactor.InvokeEvent(event + 'Event')
def drag():
    send('LeftButtonPress', 'MouseMove', 'MouseMove', 'LeftButtonRelease')
"""


@needs_display
class Refining(unittest.TestCase):
    def test_the_mouse_gets_a_quick_picture_and_all_else_the_finished_one(self):
        (SCRATCH / "helpers.py").write_text(HELPERS)
        shutil.copy(simulate(""), SCRATCH / "scan")
        s = Script()
        s.python("exec(open('helpers.py').read())")
        s.open(SCRATCH, "scan")
        for name, move in ("drag", "drag(); drag()"), ("wheel", "send('MouseWheelForward')"):
            s.python(f"{move}; keep('{name} at once')")
            s.pause(4)
            s.python(f"keep('{name} later'); Render(); keep('{name} finished')")
        s.python("send('LeftButtonPress', 'LeftButtonRelease'); keep('clicked')")
        s.python("drag(); Render(); keep('asked'); Render(); keep('asked again')")
        s.python("drag(); GetActiveCamera().Roll(9); Render(); keep('rolled')")
        s.pause(1)
        s.python("keep('rolled later'); Render(); keep('rolled again')")
        s.python("drag(); ResetSession()")
        s.play(SCRATCH)
        kept = {path.stem: np.load(path) for path in SCRATCH.glob("*.npy")}
        for name in "drag", "wheel":
            self.assertTrue(20 < psnr(kept[f"{name} at once"], kept[f"{name} finished"]) < 50)
            np.testing.assert_array_equal(kept[f"{name} later"], kept[f"{name} finished"])
        np.testing.assert_array_equal(kept["clicked"], kept["wheel finished"])
        np.testing.assert_array_equal(kept["asked"], kept["asked again"])
        for name in "rolled", "rolled later":
            np.testing.assert_array_equal(kept[name], kept["rolled again"])


main()
