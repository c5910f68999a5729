"""Has ParaView move geometry between its ranks, with no plugin loaded."""

from paraview import simple as pv

pv.Show(pv.Sphere()).Opacity = 0.5
pv.Show(pv.Contour(Input=pv.Wavelet(), ContourBy="RTData", Isosurfaces=[150])).Opacity = 0.5
pv.Render()
