"""python storm_pyvista.py RADAR_FILE [PICTURE.png]: shows the storms in PyVista, or saves them."""

import sys

import pyvista
from squall import vtkNEXRADReader, vtkSquallFigure

picture = sys.argv[2] if len(sys.argv) > 2 else None
plotter = pyvista.Plotter(window_size=[1280, 720], off_screen=picture is not None)
reader, figure = vtkNEXRADReader(), vtkSquallFigure()
reader.AddFileName(sys.argv[1])
if not figure.Compose(reader, plotter.renderer):
    sys.exit(1)
plotter.camera_set = True  # PyVista would otherwise choose a view of its own.
plotter.show(screenshot=picture)
