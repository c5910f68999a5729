"""streamlines.py FOLDER OUT.png: the air that feeds a supercell, retrieved from two radars.

This simulates the two:

    squall simulate --updraft --site KDTX --site TDTW --range 110 -o FOLDER
"""

import sys

from paraview import simple as pv
from stage import dark_view, label, look

view = dark_view()
radar = pv.NEXRADReader(FileNames=[sys.argv[1]], VerticalExaggeration=2.5)
pv.Show(radar).SquallOpacityUnitDistance = 60

# The region is in km east and north of the scene's centre, which lies between the radars.
winds = pv.Winds(Input=radar, Region=[-60, -5, -35, 15])
lines = pv.StreamTracer(Input=winds, Vectors="Wind", MaximumStreamlineLength=60)
lines.SeedType.Point1, lines.SeedType.Point2 = [-38.5, -16.5, 10], [-30.5, -11.5, 10]
lines.SeedType.Resolution = 27
tubes = pv.Show(pv.Tube(Input=lines, Radius=0.18))
pv.ColorBy(tubes, ["POINTS", "Updraft"])
tubes.LookupTable.ApplyPreset("Cool to Warm", True)
tubes.LookupTable.RescaleTransferFunction(-25, 25)
tubes.SetScalarBarVisibility(view, True)
pv.GetScalarBar(tubes.LookupTable).AddRangeLabels = 0

pv.Show(pv.SquallMap(Input=radar))
label(radar)
look(view, [-15, -105, 40], [-30, -14, 16])
pv.SaveScreenshot(sys.argv[2])
