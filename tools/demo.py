"""What ./run demo shows, in ParaView or, if SQUALL_DEMO_PICTURE is set, as a picture.

SQUALL_DEMO_FILES has a file on each line. The plugin is loaded through PV_PLUGIN_PATH.
"""

import math
import os
import sys
from typing import Any

from paraview import simple as pv


def look_from_the_south(view: Any) -> None:
    tilt = math.radians(28)
    view.CameraFocalPoint = [0, 0, 0]
    view.CameraPosition = [-0.3 * math.cos(tilt), -math.cos(tilt), math.sin(tilt)]
    view.CameraViewUp = [0, 0, 1]
    view.ResetCamera()
    view.GetActiveCamera().Dolly(1.55)


def label(radar: Any, view: Any) -> None:
    text = pv.AnnotateAttributeData(registrationName="Label", Input=pv.OutputPort(radar, 2))
    text.SelectInputArray = ["FIELD", "Label"]
    text.Prefix = ""
    pv.Show(text, view, FontSize=20, WindowLocation="Upper Left Corner")


def main() -> None:
    files = os.environ["SQUALL_DEMO_FILES"].splitlines()
    picture = os.environ.get("SQUALL_DEMO_PICTURE")
    pv._DisableFirstRenderCameraReset()
    view = pv.GetActiveViewOrCreate("RenderView")
    view.UseColorPaletteForBackground = 0
    view.Background = [0.06, 0.08, 0.11]
    radar = pv.NEXRADReader(registrationName=os.path.basename(files[0]) or "Radar", FileNames=files)
    radar.UpdatePipeline()
    if radar.GetDataInformation().GetNumberOfPoints() == 0:
        sys.exit(1)  # the reader has said why
    pv.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    display = pv.Show(radar, view)
    display.SetScalarBarVisibility(view, True)
    label(radar, view)
    look_from_the_south(view)
    pv.Show(pv.SquallMap(registrationName="Map", Input=radar), view)
    pv.SetActiveSource(radar)
    if picture:
        view.ViewSize = [1280, 720]
        pv.SaveScreenshot(picture, view)
    else:
        pv.Render(view)


main()
