"""The benchmarks' work inside pvpython. Prints one line of JSON.

frames PLUGIN FILE   Squall Volume and both stock modes, on one 500 m grid
open_file PLUGIN FILE [LOOK]   from the file's name to the first finished picture
stock PLUGIN GRID    one stock frame of a grid that Py-ART made
lit PLUGIN FILE      both looks with their default opacities, and relighting
scene PLUGIN FILE    the Lit look with its scene, as Apply gives it
tools PLUGIN FILE    a near frame, a change of tilt, and a moved cross-section
globe PLUGIN FILE    the same views in both frames
splats PLUGIN FILE GATES   Squall Splats, and Point Gaussian on the same gates
hybrid PLUGIN NRRD STORE OTHER...   a hybrid and other volumes, against the full one
radar_hybrid PLUGIN FILE STORE FOLDER   the same for a radar, whose coarser copies go to the folder
"""

import json
import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from paraview import simple as pv
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkPolyData

CAMERAS = {"far": (0, -600, 450), "near": (0, -180, 90)}
STOCK_MODES = ("GPU Based", "Ray Cast Only")
OPACITY = ((0, 0), (10, 0), (30, 0.05), (50, 0.5), (80, 0.9))


def make_view(size: tuple[int, int] = (1280, 720)) -> Any:
    view = pv.CreateRenderView(ViewSize=size, UseFXAA=0, OrientationAxesVisibility=0)
    pv.Render(view)
    return view


def aim(view: Any, name: str, nudge_km: float = 0) -> None:
    x, y, z = CAMERAS[name]
    view.CameraPosition = [x + nudge_km, y, z]
    view.CameraFocalPoint = [0, 0, 10]
    view.CameraViewUp = [0, 0, 1]
    view.CameraViewAngle = 30


def show(source: Any, view: Any, representation: str) -> Any:
    display = pv.Show(source, view)
    display.SetRepresentationType(representation)
    display.SquallBackend = "CPU"
    display.SetScalarColoring("Reflectivity", 0)
    display.LookupTable.ApplyPreset("Squall Reflectivity NWS", False)
    display.ScalarOpacityFunction.Points = [n for point in OPACITY for n in (*point, 0.5, 0)]
    display.ScalarOpacityUnitDistance = 2
    return display


def produce(values: Any, spacing_km: float = 0.5) -> Any:
    """A plain image about the radar, with heights times 4 and no tree behind it."""
    image = vtkImageData()
    image.SetDimensions(*values.shape[::-1])
    image.SetOrigin(-230, -230, 0)
    image.SetSpacing(spacing_km, spacing_km, 4 * spacing_km)
    array = numpy_to_vtk(values.ravel(), deep=True)
    array.SetName("Reflectivity")
    image.GetPointData().SetScalars(array)
    producer = pv.TrivialProducer()
    producer.GetClientSideObject().SetOutput(image)
    return producer


def pixels(view: Any) -> Any:
    return vtk_to_numpy(view.SMProxy.CaptureWindow(1).GetPointData().GetScalars()).astype(float)


def time_frames(view: Any, name: str | None, count: int) -> float:
    seconds = []
    for frame in range(count, -1, -1):  # the first warms up, and the last is not nudged
        if name:
            aim(view, name, 0.2 * frame)
        else:
            view.GetActiveCamera().Azimuth(0.5 * (frame - count / 2))
        start = time.perf_counter()
        pv.Render(view)
        view.GetRenderWindow().WaitForCompletion()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds[1:])


def frames(path: str) -> dict[str, Any]:
    view = make_view()
    radar = pv.NEXRADReader(
        FileNames=[path], GridSpacing=0.5, RegionOfInterest=[-230, 230, -230, 230], CacheSize=0
    )
    results: dict[str, Any] = {name: {} for name in CAMERAS}
    show(radar, view, "Squall Volume")
    for name in CAMERAS:
        results[name]["full resolution"] = time_frames(view, name, 9)
    pv.Hide(radar, view)
    scalars = radar.GetClientSideObject().GetOutputDataObject(0).GetPointData().GetScalars()
    display = show(produce(vtk_to_numpy(scalars).reshape(-1, 921, 921)), view, "Squall Volume")
    pictures = {}
    for name in CAMERAS:
        results[name]["squall"] = time_frames(view, name, 9)
        pictures[name] = pixels(view)
    display.SetRepresentationType("Volume")
    for mode in STOCK_MODES:
        display.VolumeRenderingMode = mode
        for name in CAMERAS:
            seconds = time_frames(view, name, 3)
            results[name][mode] = {"seconds": seconds, "psnr": psnr(pixels(view), pictures[name])}
    return results


def time_relighting(view: Any, display: Any) -> float:
    seconds = []
    points = list(display.ScalarOpacityFunction.Points)
    for edit in range(5, -1, -1):
        display.ScalarOpacityFunction.Points = [*points[:-3], points[-3] - 0.001 * edit, 0.5, 0]
        start = time.perf_counter()
        pv.Render(view)
        view.GetRenderWindow().WaitForCompletion()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds)


def scene(path: str) -> dict[str, float]:
    view = make_view()
    radar = pv.NEXRADReader(FileNames=[path], GridSpacing=4, CacheSize=0)
    pv.Show(radar, view, SquallBackend="CPU").SquallLook = "Lit"
    pv.Show(pv.SquallScene(Input=radar), view)
    return {name: time_frames(view, name, 15) for name in CAMERAS}


def lit(path: str) -> dict[str, Any]:
    view = make_view()
    radar = pv.NEXRADReader(FileNames=[path], GridSpacing=4, CacheSize=0)
    display = pv.Show(radar, view)
    display.SquallBackend = "CPU"
    results: dict[str, Any] = {name: {} for name in CAMERAS}

    def keep_best(name: str, key: str, seconds: float) -> None:
        results[name][key] = min(results[name].get(key, 1e9), seconds)

    for look in ("Classic", "Lit") * 2:
        display.SquallLook = look
        for name in CAMERAS:
            keep_best(name, look, time_frames(view, name, 5))
            if look == "Lit":
                keep_best(name, "relit", time_relighting(view, display))
    pv.Show(pv.SquallScene(radar), view)
    for name in CAMERAS:
        keep_best(name, "scene", time_frames(view, name, 5))
    return results


def globe(path: str) -> dict[str, Any]:
    view = make_view()
    radar = pv.NEXRADReader(FileNames=[path], GridSpacing=4, CacheSize=0)
    show(radar, view, "Squall Volume")
    results: dict[str, Any] = {name: {} for name in CAMERAS}
    for frame in ("Map", "Globe") * 2:
        radar.Frame = frame
        for name in CAMERAS:
            results[name][frame] = min(results[name].get(frame, 1e9), time_frames(view, name, 9))
    return results


def splats(path: str, gates_path: str) -> dict[str, Any]:
    view = make_view((800, 600))
    radar = pv.NEXRADReader(FileNames=[path], GridSpacing=8, CacheSize=0)
    ours = show(radar, view, "Squall Splats")
    ours.SquallSplatUnitDistance = 2
    results = {name: {"squall": time_frames(view, name, 5)} for name in CAMERAS}
    pv.Hide(radar, view)
    gates = np.fromfile(gates_path, np.float32).reshape(-1, 5)
    cloud, points = vtkPolyData(), vtkPoints()
    points.SetData(numpy_to_vtk(gates[:, :3], deep=True))
    cloud.SetPoints(points)
    for column, array_name in ((3, "Reflectivity"), (4, "Side")):
        array = numpy_to_vtk(gates[:, column], deep=True)
        array.SetName(array_name)
        cloud.GetPointData().AddArray(array)
    producer = pv.TrivialProducer()
    producer.GetClientSideObject().SetOutput(cloud)
    display = pv.Show(producer, view)
    display.SetRepresentationType("Point Gaussian")
    display.SetScalarColoring("Reflectivity", 0)
    display.ShaderPreset = "Gaussian Blur"
    display.ScaleByArray, display.UseScaleFunction, display.GaussianRadius = 1, 0, 0.5
    display.SetScaleArray = ["POINTS", "Side"]
    display.OpacityByArray, display.OpacityArray = 1, ["POINTS", "Reflectivity"]
    display.OpacityTransferFunction.Points = ours.ScalarOpacityFunction.Points
    for name in CAMERAS:
        results[name]["stock"] = time_frames(view, name, 3)
    return results


def psnr(a: Any, b: Any) -> float:
    with np.errstate(divide="ignore"):
        return float(10 * np.log10(255**2 / np.mean((a - b) ** 2)))


def fastest_stock(display: Any, view: Any, name: str | None) -> float:
    display.SetRepresentationType("Volume")
    seconds = []
    for mode in STOCK_MODES:
        display.VolumeRenderingMode = mode
        seconds.append(time_frames(view, name, 1))
    return min(seconds)


def hybrid(*paths: str) -> dict[str, Any]:
    view, pictures = make_view((800, 600)), []
    displays: list[Any] = []
    colors, opacity = pv.GetColorTransferFunction("all"), pv.GetOpacityTransferFunction("all")
    for path in paths:
        display = pv.Show(pv.OpenDataFile(path), view)
        display.SetRepresentationType("Squall Hybrid" if path == paths[1] else "Squall Volume")
        display.LookupTable, display.ScalarOpacityFunction = colors, opacity
        display.ScalarOpacityUnitDistance, display.SquallBackend = 2, "CPU"
        colors.RGBPoints = [0, 0.2, 0.3, 0.8, 700, 0.9, 0.5, 0.3, 1400, 1, 1, 1]
        opacity.Points = [
            n for p in ((0, 0), (300, 0), (700, 0.03), (1400, 0.8)) for n in (*p, 0.5, 0)
        ]
        if not displays:
            view.CameraPosition, view.CameraViewUp = [0.3, -1, 0.3], [0, 0, 1]
            view.ResetCamera()
            view.GetActiveCamera().Dolly(1.3)
        displays.append(display)
        pictures.append(pixels(view))
        display.Visibility = 0
    displays[1].Visibility = 1
    ours = time_frames(view, None, 5)
    displays[1].Visibility, displays[0].Visibility = 0, 1
    stock = fastest_stock(displays[0], view, None)
    return {"psnr": [psnr(p, pictures[0]) for p in pictures[1:]], "squall": ours, "stock": stock}


def radar_hybrid(path: str, store: str, folder: str) -> dict[str, Any]:
    view = make_view((800, 600))
    display = show(pv.OpenDataFile(store, GridSpacing=8), view, "Squall Hybrid")
    ours, picture = time_frames(view, "far", 5), pixels(view)
    display.Visibility = 0
    region = [-230, 230, -230, 230]
    radar = pv.OpenDataFile(path, GridSpacing=0.25, RegionOfInterest=region, CacheSize=0)
    display = show(radar, view, "Squall Volume")
    truth, stock = pixels(view), fastest_stock(display, view, "far")
    display.Visibility, rivals = 0, {}
    for spacing_km, step_db in (0.25, 4), (0.5, 0.5), (0.5, 1), (0.5, 2), (1, 0.5):
        radar.GridSpacing = spacing_km
        radar.UpdatePipeline()
        image = radar.GetClientSideObject().GetOutputDataObject(0)
        values = vtk_to_numpy(image.GetPointData().GetScalars())
        # As in a hybrid, nothing under 0 dBZ is kept.
        codes = np.round(values.clip(0) / step_db).astype(np.uint8)
        codes = codes.reshape(image.GetDimensions()[::-1])
        file = f"{folder}/rival_{spacing_km}_{step_db}.npy"
        np.save(file, codes)
        copy = produce(codes * np.float32(step_db), spacing_km)
        show(copy, view, "Squall Volume")
        rivals[file] = psnr(pixels(view), truth)
        pv.Delete(copy)
    return {"psnr": psnr(truth, picture), "rivals": rivals, "squall": ours, "stock": stock}


def memory_mb(key: str) -> float:
    lines = Path("/proc/self/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(key)) * 1024 / 1e6


def tools(path: str) -> dict[str, Any]:
    view = make_view()
    radar = pv.NEXRADReader(FileNames=[path], CacheSize=0)
    display = pv.Show(radar, view, SquallBackend="CPU")
    results = {"near": time_frames(view, "near", 7)}

    def time_changes(change: Callable[[int], None], *views: Any) -> float:
        seconds = []
        for index in range(8):
            start = time.perf_counter()
            change(index)
            for each in views:
                pv.Render(each)
                each.GetRenderWindow().WaitForCompletion()
            seconds.append(time.perf_counter() - start)
        return statistics.median(seconds[1:])

    pv.Show(pv.SquallScene(radar), view)
    display.SetRepresentationType("Squall Plan")
    view.CameraPosition, view.CameraFocalPoint, view.CameraViewUp = (
        (0, 0, 600),
        (0, 0, 0),
        (0, 1, 0),
    )
    results["tilt"] = time_changes(lambda i: setattr(display, "SquallElevation", 0.5 + i), view)
    # This is 180 km long, through the heaviest rain.
    section = pv.SquallCrossSection(radar, Start=(41, -89.2), End=(42, -87.5))
    chart = make_view()
    pv.Show(section, view)
    pv.Show(section, chart, Representation="Squall Chart")
    results["section"] = time_changes(
        lambda i: setattr(section, "End", (42 - 0.1 * i, -87.5)), view, chart
    )
    return results


def open_file(path: str, look: str = "") -> dict[str, Any]:
    view = make_view()
    idle_mb = memory_mb("VmRSS")
    start = time.perf_counter()
    radar = pv.OpenDataFile(path, Backend="CPU")
    display = pv.Show(radar, view)
    display.SquallBackend = "CPU"
    if look:  # both looks have the legend that the GUI shows
        display.SetScalarBarVisibility(view, True)
    if look == "Lit":
        pv.Show(pv.SquallScene(radar), view)
    aim(view, "far")
    pv.Render(view)
    view.GetRenderWindow().WaitForCompletion()
    seconds = time.perf_counter() - start
    time_frames(view, "near", 1)
    return {"seconds": seconds, "peak_mb": memory_mb("VmHWM") - idle_mb}


def stock(path: str) -> dict[str, Any]:
    view = make_view()
    display = show(produce(np.nan_to_num(np.load(path), nan=-33)), view, "Volume")
    return {"seconds": fastest_stock(display, view, "far")}


if __name__ == "__main__":
    pv._DisableFirstRenderCameraReset()
    pv.LoadPlugin(sys.argv[2], ns=vars(pv))
    tasks: list[Any] = [
        frames,
        lit,
        scene,
        tools,
        globe,
        open_file,
        stock,
        splats,
        hybrid,
        radar_hybrid,
    ]
    task = next(task for task in tasks if task.__name__ == sys.argv[1])
    print(json.dumps(task(*sys.argv[3:])))
