"""scenes.py FOLDER PREFIX [PORT]: the scenes of test_parallel.py, in pvbatch or as a client.

With SCENES_WITHOUT_GEOMETRY set, they hold only what Squall's own representations draw.
"""

import os
import sys

from paraview import simple as pv

folder, prefix = sys.argv[1:3]
pv._DisableFirstRenderCameraReset()
if len(sys.argv) > 3:
    pv.ReverseConnect(sys.argv[3])
    pv.LoadPlugin(os.environ["SQUALL_PLUGIN"], remote=False, ns=vars(pv))
pv.LoadPlugin(os.environ["SQUALL_PLUGIN"], ns=vars(pv))
view = pv.CreateRenderView(ViewSize=(480, 320), UseFXAA=0, OrientationAxesVisibility=0)
view.UseColorPaletteForBackground, view.Background = 0, [0, 0, 0]
view.CameraPosition, view.CameraFocalPoint, view.CameraViewUp = (
    (90, -150, 90),
    (0, 0, 15),
    (0, 0, 1),
)


def shoot(name):
    view.SMProxy.InteractiveRender()  # which must leave nothing coarse behind
    pv.SaveScreenshot(f"{prefix}_{name}.png", view)


def add_geometry(source):
    if "SCENES_WITHOUT_GEOMETRY" not in os.environ:
        pv.Show(source, view)


radar = pv.NEXRADReader(
    FileNames=[f"{folder}/scan"], GridSpacing=2, RegionOfInterest=[-50, 50, -50, 50], CacheSize=0
)
display = pv.Show(radar, view)
add_geometry(pv.Sphere(Center=(8, -14, 20), Radius=9))
for kind in ("Volume", "Splats", "Hybrid"):
    display.SetRepresentationType(f"Squall {kind}")
    shoot(kind)
display.SetRepresentationType("Squall Volume")
display.SquallLook = "Lit"
shoot("Lit")
camera = [list(view.CameraPosition), list(view.CameraFocalPoint)]
scene = pv.SquallScene(radar)
pv.Show(scene, view, Caption=0)
display.SetScalarBarVisibility(view, False)
view.CameraPosition, view.CameraFocalPoint = camera
shoot("Scene")
display.SetRepresentationType("Squall Plan")
shoot("Plan")
display.SetRepresentationType("Squall Volume")
product = pv.SquallProduct(radar, Product="EchoTop")
pv.Show(product, view)
shoot("Product")
pv.Hide(product, view)
pv.Hide(scene, view)
display.SquallLook = "Classic"
pv.Hide(radar, view)

raised = pv.Calculator(Input=radar, Function="Reflectivity + 5", ResultArrayName="Reflectivity")
pv.Show(raised, view).SetRepresentationType("Squall Volume")
shoot("Filtered")
pv.Hide(raised, view)

store = pv.NEXRADReader(FileNames=[f"{folder}/a.squall"], GridSpacing=8, Frame="Globe")
pv.Show(store, view).SquallBlendMode = "Isosurface"
add_geometry(pv.SquallMap(Input=store))
add_geometry(pv.OutputPort(radar, 1))  # the sweeps
shoot("Store")
