"""isosurfaces.py KLOT20210729_123848_V06 OUT.png: 35, 45 and 55 dBZ, at full resolution."""

import sys

from paraview import simple as pv
from stage import dark_view, label, look

view = dark_view()
radar = pv.NEXRADReader(FileNames=[sys.argv[1]], RemoveClutter=1, VerticalExaggeration=3)
storm = pv.Show(radar)
storm.SquallBlendMode = "Isosurface"
storm.SquallIsosurfaces = [35, 45, 55]
storm.SquallHighlights = 0.3
storm.SetScalarBarVisibility(view, True)

pv.Show(pv.SquallMap(Input=radar))
label(radar)
look(view, [-170, -235, 105], [-172, -35, 14])
pv.SaveScreenshot(sys.argv[2])
