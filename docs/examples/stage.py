"""What the examples share. Run each with pvpython, and with Squall on PV_PLUGIN_PATH."""

from collections.abc import Sequence
from typing import Any

from paraview import simple as pv


def dark_view() -> Any:
    pv._DisableFirstRenderCameraReset()
    view = pv.CreateRenderView(ViewSize=[960, 540], OrientationAxesVisibility=0)
    view.UseColorPaletteForBackground = 0
    view.Background = [0.06, 0.08, 0.11]
    return view


def look(view: Any, position: Sequence[float], focal_point: Sequence[float]) -> None:
    """Both are in km: east, north, and height times the exaggeration."""
    view.CameraPosition = position
    view.CameraFocalPoint = focal_point
    view.CameraViewUp = [0, 0, 1]


def label(radar: Any) -> None:
    """The site and the time, which follow an animation."""
    text = pv.AnnotateAttributeData(Input=pv.OutputPort(radar, 2), Prefix="")
    text.SelectInputArray = ["FIELD", "Label"]
    pv.Show(text, FontSize=18, WindowLocation="Upper Left Corner")
