"""What the pvpython tests share. SQUALL_UPDATE_BASELINES=1 writes the baselines anew."""

import atexit
import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

import numpy as np
import simulated
from paraview import simple as pv
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkOutputWindow, vtkStringOutputWindow
from vtkmodules.vtkCommonDataModel import vtkImageData
from vtkmodules.vtkIOImage import vtkPNGReader

HERE = Path(__file__).resolve().parent
SCRATCH = Path(tempfile.mkdtemp(dir=".")).resolve()
atexit.register(shutil.rmtree, SCRATCH)
os.environ["XDG_CACHE_HOME"] = str(SCRATCH / "cache")
SIZE = (480, 320)
CELL = "--vcp 21 --range 80 --cell 40,25"

pv._DisableFirstRenderCameraReset()
pv.LoadPlugin(os.environ["SQUALL_PLUGIN"], ns=vars(pv))
VERSION = tuple(
    getattr(pv.servermanager.vtkSMProxyManager, f"GetVersion{part}")()
    for part in ("Major", "Minor")
)
POSITION = "Position" if VERSION < (5, 13) else "Translation"


def squall(*arguments):
    subprocess.run([os.environ["SQUALL"], *map(str, arguments)], check=True, capture_output=True)


def simulate(arguments=""):
    return str(simulated.simulate(arguments))


def real(name):
    if not os.environ.get("SQUALL_TEST_DATA"):
        raise unittest.SkipTest("SQUALL_TEST_DATA is not set")
    return str(Path(os.environ["SQUALL_TEST_DATA"]) / name)


def output(source, port=0, time=None):
    source.UpdatePipeline(time)
    return source.GetClientSideObject().GetOutputDataObject(port)


def values(data, name):
    array = data.GetPointData().GetArray(name) or data.GetCellData().GetArray(name)
    return vtk_to_numpy(array)


def text(data, name):
    return data.GetFieldData().GetAbstractArray(name).GetVariantValue(0).ToString()


def image_of(samples, cells=False):
    """A source of one image, with an array named "data", from z, y, x and maybe component."""
    image = vtkImageData()
    image.SetDimensions(*(n + cells for n in samples.shape[2::-1]))
    array = numpy_to_vtk(samples.reshape(-1, *samples.shape[3:]), deep=True)
    array.SetName("data")
    (image.GetCellData() if cells else image.GetPointData()).SetScalars(array)
    producer = pv.TrivialProducer()
    producer.GetClientSideObject().SetOutput(image)
    return producer


def pixels(image):
    width, height, _ = image.GetDimensions()
    return (
        vtk_to_numpy(image.GetPointData().GetScalars())
        .reshape(height, width, -1)[::-1, :, :3]
        .astype(float)
    )


def read_png(path):
    reader = vtkPNGReader()
    reader.SetFileName(str(path))
    reader.Update()
    return pixels(reader.GetOutput())


def psnr(a, b):
    assert min(a.std(), b.std()) > 3, "a picture is blank"
    return 10 * np.log10(255**2 / max(np.mean((a - b) ** 2), 1e-9))


def worst_change_of_colour(a, b):
    """The largest change in the mean hue of any square of 8 pixels, in levels of 255. It sees a
    small core that a whole picture's PSNR misses. Pale pixels and their edges, as of text, are left
    out."""
    pale = np.maximum(a.min(axis=2), b.min(axis=2)) > 100
    for axis in (0, 0, 1, 1):
        pale = pale | np.roll(pale, 1, axis) | np.roll(pale, -1, axis)
    change = np.diff(a - b, axis=2) * ~pale[..., None]
    rows, columns = (side // 8 for side in change.shape[:2])
    squares = change[: 8 * rows, : 8 * columns].reshape(rows, 8, columns, 8, -1)
    return np.abs(squares.mean(axis=(1, 3))).max()


def centre_of(picture):
    """Of the light, in pixels right and up from the middle."""
    light = picture.max(axis=2)
    rows, columns = np.indices(light.shape) + 0.5
    height, width = light.shape
    right, down = (np.average(index, weights=light) for index in (columns, rows))
    return right - width / 2, height / 2 - down


def check_baseline(path, name):
    baseline = HERE / "baselines" / f"{name}.png"
    if os.environ.get("SQUALL_UPDATE_BASELINES"):
        shutil.copy(path, baseline)
    shutil.copy(path, f"{name}.png")  # to look at, after a failure
    found = psnr(read_png(path), read_png(baseline))
    assert found > 42, f"{name}.png is {found:.1f} dB from its baseline"
    assert worst_change_of_colour(read_png(path), read_png(baseline)) < 12, f"{name}.png changed"


class ViewTest(unittest.TestCase):
    """Each test gets an empty session and a black view, and fails on an unexpected message."""

    def setUp(self):
        # ResetSession would also make all of ParaView's Python classes again, which is slow.
        pv.servermanager.ProxyManager().UnRegisterProxies()
        session = pv.servermanager.ActiveConnection.Session
        pv.servermanager.ParaViewPipelineController().InitializeSession(session)
        self.log = vtkStringOutputWindow()
        vtkOutputWindow.SetInstance(self.log)
        self.view = pv.CreateRenderView(ViewSize=SIZE, UseFXAA=0, OrientationAxesVisibility=0)
        self.view.UseColorPaletteForBackground = 0
        self.view.Background = [0, 0, 0]
        self.expected_messages = False

    def tearDown(self):
        self.assertTrue(self.expected_messages or not self.log.GetOutput(), self.log.GetOutput())

    @contextlib.contextmanager
    def says(self, *words):
        self.expected_messages = True
        start = len(self.log.GetOutput())
        yield
        for word in words:
            self.assertIn(word, self.log.GetOutput()[start:])

    def look(self, position, focal_point=(0, 0, 0), up=(0, 0, 1)):
        self.view.CameraPosition = position
        self.view.CameraFocalPoint = focal_point
        self.view.CameraViewUp = up

    def look_down(self):
        """A map with a pixel to the half kilometre."""
        self.look((0, 0, 500), up=(0, 1, 0))
        self.view.CameraParallelProjection = 1
        self.view.CameraParallelScale = SIZE[1] / 4

    def shot(self, **options):
        pv.SaveScreenshot(str(SCRATCH / "shot.png"), self.view, **options)
        return read_png(SCRATCH / "shot.png")

    def assert_baseline(self, name):
        self.shot()
        check_baseline(SCRATCH / "shot.png", name)

    def assert_close(self, actual, expected, tolerance):
        np.testing.assert_allclose(actual, expected, rtol=0, atol=tolerance)


def main():
    # pvpython sends sys.stderr to the output window, which the tests replace.
    runner = unittest.TextTestRunner(stream=sys.__stderr__, verbosity=2)
    passed = unittest.main(testRunner=runner, exit=False).result.wasSuccessful()
    if not passed:  # otherwise ParaView shuts down in its own way, which is under test too
        sys.exit(1)
