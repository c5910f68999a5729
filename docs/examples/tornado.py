"""tornado.py KTLX19990503_235621.gz OUT.png: the supercell of 3 May 1999, cut open."""

import sys

from paraview import simple as pv
from stage import dark_view, label, look

view = dark_view()
radar = pv.NEXRADReader(FileNames=[sys.argv[1]], Site="KTLX", RemoveClutter=1)
radar.VerticalExaggeration = 2.5
storm = pv.Show(radar)
storm.SetScalarBarVisibility(view, True)
storm.SquallClipPlane = "Plane"
storm.SquallClipPlane.Origin = [-37, -6, 0]
storm.SquallClipPlane.Normal = [0.25, -1, 0]

rings = pv.Show(pv.Mesocyclones(Input=radar, Thickness=0.35))
rings.Ambient, rings.Diffuse = 0.6, 0.5
pv.Show(pv.SquallMap(Input=radar))
label(radar)
look(view, [-22, -125, 58], [-29, 0, 16])
pv.SaveScreenshot(sys.argv[2])
