"""What ./run demo shows, in ParaView or, if SQUALL_DEMO_PICTURE is set, as a picture.

SQUALL_DEMO_FILES has a file on each line. The plugin is loaded through PV_PLUGIN_PATH.
"""

import os
import sys

from paraview import simple as pv


def main() -> None:
    files = os.environ["SQUALL_DEMO_FILES"].splitlines()
    picture = os.environ.get("SQUALL_DEMO_PICTURE")
    pv._DisableFirstRenderCameraReset()
    view = pv.GetActiveViewOrCreate("RenderView")
    radar = pv.NEXRADReader(registrationName=os.path.basename(files[0]) or "Radar", FileNames=files)
    radar.UpdatePipeline()
    if radar.GetDataInformation().GetNumberOfPoints() == 0:
        sys.exit(1)  # the reader has said why
    pv.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
    if picture:
        view.ViewSize = [1280, 720]
    pv.Show(radar, view)
    pv.Show(pv.SquallScene(radar, registrationName="Scene"), view)
    pv.SetActiveSource(radar)
    if picture:
        pv.SaveScreenshot(picture, view)
    else:
        pv.Render(view)


main()
