"""globe.py FOLDER TERRAIN.tif OUT.png: a mosaic on the round earth, over terrain."""

import sys

from paraview import simple as pv
from stage import dark_view, label, look

view = dark_view()
radar = pv.NEXRADReader(FileNames=[sys.argv[1]], Frame="Globe", VerticalExaggeration=20)
pv.Show(radar).SetScalarBarVisibility(view, True)

heights = pv.SquallTerrainReader(FileName=sys.argv[2])
land = pv.Show(pv.Georeference(Input=heights, Radar=radar, HeightArray="Height"))
pv.ColorBy(land, ("POINTS", "Height"))
land.LookupTable.AutomaticRescaleRangeMode = "Never"
land.LookupTable.ColorSpace = "RGB"
sea = [0.09, 0.13, 0.2]
land.LookupTable.RGBPoints = [-20, *sea, 10, 0.2, 0.22, 0.2, 2500, 0.6, 0.55, 0.48]

pv.Show(
    pv.SquallMap(
        Input=radar,
        Lift=600,
        RangeRings=0,
        HeightScale=0,
        Graticule=0,
        Region=[-2600, 1500, -1500, 1500],
    ),
    FontSize=11,
)
label(radar)
look(view, [500, -1900, 1250], [-120, 60, 0])
pv.SaveScreenshot(sys.argv[3])
