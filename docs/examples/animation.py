"""animation.py FOLDER OUT.png: a frame for each scan, as OUT.0000.png and so on."""

import sys

from paraview import simple as pv
from stage import dark_view, label

view = dark_view()
radar = pv.NEXRADReader(FileNames=[sys.argv[1]], GridSpacing=4)  # no filter needs a fine image
pv.GetAnimationScene().UpdateAnimationUsingDataTimeSteps()
pv.Show(radar).SetScalarBarVisibility(view, True)
view.CameraPosition, view.CameraViewUp = [0, -1, 0.8], [0, 0, 1]
pv.ResetCamera()
view.GetActiveCamera().Dolly(1.3)

pv.Show(pv.SquallMap(Input=radar))
label(radar)
pv.SaveAnimation(sys.argv[2], view)
