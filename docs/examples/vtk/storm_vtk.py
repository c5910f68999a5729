"""python storm_vtk.py RADAR_FILE PICTURE.png: draws the storms in the Lit look, with VTK alone."""

import sys

from squall import vtkNEXRADReader, vtkSquallFigure
from vtkmodules.vtkIOImage import vtkPNGWriter
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow, vtkWindowToImageFilter

reader, renderer, window = vtkNEXRADReader(), vtkRenderer(), vtkRenderWindow(size=(1280, 720))
reader.AddFileName(sys.argv[1])
window.AddRenderer(renderer)
figure = vtkSquallFigure()
if not figure.Compose(reader, renderer):
    sys.exit(1)
picture = vtkWindowToImageFilter(input=window, read_front_buffer=False)
vtkPNGWriter(input_connection=picture.output_port, file_name=sys.argv[2]).Write()
