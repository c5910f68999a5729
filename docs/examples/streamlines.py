"""streamlines.py KTLX19990503_235621.gz OUT.png: a wind field beside the storm.

The wind is simulated by a formula. For a model's, put its NetCDFReader, with SphericalCoordinates
off, in the place of `box`, and make the vector from its arrays.
"""

import sys

from paraview import simple as pv
from stage import dark_view, label, look

view = dark_view()
radar = pv.NEXRADReader(FileNames=[sys.argv[1]], Site="KTLX", RemoveClutter=1)
radar.VerticalExaggeration = 2.5
pv.Show(radar).SquallOpacityUnitDistance = 10

# Longitude, latitude and height in km: inflow from the south-east, which rises and veers.
cube = pv.FastUniformGrid(WholeExtent=[-20, 20, -20, 20, 0, 24])
box = pv.Transform(Input=cube)
box.Transform.Scale = [0.06, 0.05, 0.5]
box.Transform.Translate = [-97.6, 35.3, 0.5]
wind = pv.Calculator(Input=box, ResultArrayName="Wind")
updraft = "25 * exp(-((coordsX + 97.66)^2 + (coordsY - 35.3)^2) / 0.02) * (1 - coordsZ / 12)"
wind.Function = f"(4 * coordsZ - 10) * iHat + (16 - coordsZ) * jHat + {updraft} * kHat"

placed = pv.Georeference(Input=wind, Radar=radar, MetresPerUnit=1000, WindArray="Wind")
lines = pv.StreamTracer(Input=placed, Vectors="SceneWind", MaximumStreamlineLength=130)
lines.IntegrationDirection = "FORWARD"
lines.SeedType.Point1, lines.SeedType.Point2 = [-32, -52, 2], [-8, -44, 2]
lines.SeedType.Resolution = 14
pv.ColorBy(pv.Show(pv.Tube(Input=lines, Radius=0.25)), None)

pv.Show(pv.SquallMap(Input=radar))
label(radar)
look(view, [55, -125, 60], [-22, -5, 13])
pv.SaveScreenshot(sys.argv[2])
