"""A pvpython script that was written against release 1.0, and uses each of its proxies and
properties. Never edit it. It works in the current folder, and reads SQUALL and SQUALL_PLUGIN."""

import os
import subprocess

from paraview import simple as pv
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOImage import vtkPNGReader

pv._DisableFirstRenderCameraReset()
pv.LoadPlugin(os.environ["SQUALL_PLUGIN"], ns=vars(pv))
scene = "--vcp 21 --cuts 8 --range 40 --cell 12,20 --volumes 2"
subprocess.run([os.environ["SQUALL"], "simulate", "-o", "scans", *scene.split()], check=True)
view = pv.CreateRenderView(ViewSize=[160, 120], OrientationAxesVisibility=0)
view.UseColorPaletteForBackground, view.Background = 0, [0, 0, 0]
view.CameraPosition, view.CameraFocalPoint, view.CameraViewUp = (
    [12, -30, 30],
    [12, 20, 4],
    [0, 0, 1],
)


def output(source, port=0):
    source.UpdatePipeline()
    return source.GetClientSideObject().GetOutputDataObject(port)


def assert_drawn():
    pv.SaveScreenshot("shot.png", view)
    picture = vtkPNGReader()
    picture.SetFileName("shot.png")
    picture.Update()
    assert (vtk_to_numpy(picture.GetOutput().GetPointData().GetScalars())[:, :3] > 30).sum() > 100


def set_all(proxy, **properties):
    for name, value in properties.items():
        assert proxy.GetProperty(name) is not None, name
        setattr(proxy, name, value)


assert (
    pv.OpenDataFile(os.path.join("scans", min(os.listdir("scans")))).GetXMLName() == "NEXRADReader"
)
radar = pv.NEXRADReader(FileNames=["scans"])
fields = ["Reflectivity", "Velocity", "StormRelativeVelocity"]
set_all(radar, Fields=fields, Site="KTLX", RemoveClutter=0, StormMotion=[10, 5], Frame="Map")
set_all(radar, VerticalExaggeration=4, GridSpacing=0.5, RegionOfInterest=[0, 24, 8, 32])
set_all(radar, Sweeps="Elevation Range", SweepElevationRange=[0, 1], Merge="Mean", Interval=0)
set_all(radar, MaximumAge=0, Backend="CPU", Live=0, CacheSize=64, CacheFolder="cache")
pv.ReloadFiles(radar)
assert list(radar.TimestepValues)[0] == 1715032800
assert {"SpectrumWidth", "DifferentialReflectivity", "DifferentialPhase"} < set(
    radar.Fields.Available
)
image, sweeps, sites = (output(radar, port) for port in range(3))
assert image.GetSpacing() == (0.5, 0.5, 2) and image.GetPointData().GetNumberOfArrays() == 3
low, high = image.GetPointData().GetArray("Reflectivity").GetRange()
assert low == -33 and 53 < high <= 55
assert sweeps.GetNumberOfBlocks() == 2
for name in ("Site", "VCP", "Time", "Label"):
    assert image.GetFieldData().GetAbstractArray(name)
for name in ("Elevation", "Kind", "Cut", "NyquistVelocity"):
    assert sweeps.GetBlock(0).GetFieldData().GetAbstractArray(name)
for name in ("Site", "Latitude", "Longitude", "Height"):
    assert sites.GetPointData().GetAbstractArray(name)

display = pv.Show(radar, view)
assert display.Representation == "Squall Volume" and display.ColorArrayName[1] == "Reflectivity"
set_all(display, SquallShade=1, SquallHighlights=0.3, SquallOpacityUnitDistance=2, SquallQuality=1)
set_all(display, SquallMemoryBudget=64, SquallBackend="CPU", SquallIsosurfaces=[35, 50], Opacity=1)
for mode in ("Maximum Intensity", "Isosurface", "Composite"):
    display.SquallBlendMode = mode
    assert_drawn()
assert display.GetPropertyValue("SquallBackendInUse") not in ("", "cuda")
assert display.GetPropertyValue("SquallBackendNote") in ("", None)
set_all(display, SquallClipPlane="Plane", SquallClipBox="Box")
set_all(display.SquallClipPlane, Origin=[12, 20, 0], Normal=[0, -1, 0])
set_all(display.SquallClipBox, Position=[0, 0, 0], Length=[40, 40, 40])
assert_drawn()
set_all(display, SquallClipPlane="None", SquallClipBox="None")
display.SetScalarColoring("Velocity", 0)
for preset in ("Squall Velocity Color-Blind", "Squall Velocity NWS"):
    assert display.LookupTable.ApplyPreset(preset, False)
set_all(display, SquallOpacityArray="Reflectivity", SquallOpacityRange=[40, 100])
assert_drawn()
set_all(display, SquallOpacityArray="None", SquallOpacityRange=[0, 0])
display.SetScalarColoring("Reflectivity", 0)

display.SetRepresentationType("Squall Splats")
set_all(display, SquallSplatMetric="Size and Value", SquallSplatPixels=3, SquallSplatError=2)
set_all(display, SquallSplatFocusRange=[50, 80], SquallSplatFocusError=1, SquallSplatLens="Sphere")
set_all(display, SquallSplatUnitDistance=2, SquallSplatBudget=50000, SquallSplatMemoryBudget=64)
set_all(display.SquallSplatLens, Center=[12, 20, 4], Radius=3)
assert_drawn()
assert display.GetPropertyValue("SquallSplatCount") > 100

display.SetRepresentationType("Squall Hybrid")
set_all(display, SquallHybridGoal="Points", SquallHybridAmount=2000, SquallHybridDetail=0.9)
set_all(display, SquallHybridParts="Volume and Points", SquallHybridShape="Gaussian")
set_all(display, SquallHybridFilter="Bounded", SquallHybridReduction=2)
assert_drawn()
assert "points" in display.GetPropertyValue("SquallHybridSummary")
pv.Hide(radar, view)

land = pv.SquallMap(Input=radar)
set_all(land, Borders=1, Cities=1, Graticule=1, RangeRings=1, HeightScale=1, Ground=1, Lift=10)
set_all(land, Region=[-100, 100, -100, 100], NaturalEarthFolder="")
set_all(pv.Show(land, view), LineWidth=2, FontSize=12, LabelColor=[1, 1, 1])
pv.Render(view)
assert output(land).GetNumberOfPoints() > 100

line = pv.Line(Point1=[-97.2778, 35.3334, 1], Point2=[-97.2778, 35.3334, 2])
placed = pv.Georeference(Input=line, Radar=radar)
set_all(placed, MetresPerUnit=1000, Lift=0, FlatSea=0)
assert placed.GetProperty("HeightArray") is not None and placed.GetProperty("WindArray") is not None
assert abs(output(placed).GetBounds()[5] - 8) < 0.01

rings = pv.Mesocyclones(Input=radar, LeastRotation=15, Thickness=0.2)
assert output(rings).GetNumberOfPoints() == 0 and output(rings, 1).GetNumberOfRows() == 0
radar.Frame = "Globe"
assert output(radar).GetBounds()[4] < 0.1

options = dict(Hybrid=1, Goal="Largest Error", Amount=5, Filter="Cubic", Reduction=4)
pv.SaveData("wavelet.squall", pv.Wavelet(), WriteTimeSteps=0, **options)
stored = pv.SquallStoreReader(FileName="wavelet.squall", ImageSize=8)
assert output(stored).GetDimensions() == (21, 21, 21)
