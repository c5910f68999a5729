"""cross_section.py KLOT20210729_123848_V06 OUT.png: a vertical slice through a line of storms."""

import sys

from paraview import simple as pv
from stage import dark_view, label, look

view = dark_view()
radar = pv.NEXRADReader(FileNames=[sys.argv[1]], RegionOfInterest=[-260, -90, -60, 0])
section = pv.Slice(Input=radar)  # a small region has the full resolution
section.SliceType.Origin = [-160, -28, 0]
section.SliceType.Normal = [0, 1, 0]
echo = pv.Clip(Input=section, ClipType="Scalar", Scalars="Reflectivity", Value=5, Invert=0)
display = pv.Show(echo, Ambient=1, Diffuse=0)
display.SetScalarBarVisibility(view, True)

pv.Show(pv.SquallMap(Input=radar, Cities=0))
label(radar)
look(view, [-165, -235, 70], [-172, -28, 26])
pv.SaveScreenshot(sys.argv[2])
