"""The Lit look and the Squall Scene."""

import gc

import numpy as np
from support import (
    CELL,
    SCRATCH,
    SIZE,
    ViewTest,
    main,
    pixels,
    psnr,
    pv,
    read_png,
    simulate,
    squall,
)
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOImage import vtkPNGReader

LAND = (0x3D, 0x43, 0x4B)


def is_text(picture):
    return (picture > 150).all(axis=2)


class Lit(ViewTest):
    def show(self, **options):
        self.radar = pv.NEXRADReader(FileNames=[simulate(CELL)], GridSpacing=8, **options)
        self.display = pv.Show(self.radar, self.view)
        self.scene = pv.Show(pv.SquallScene(self.radar), self.view)

    def hide_legend(self):
        self.display.SetScalarBarVisibility(self.view, False)

    def test_one_line_gives_the_figure_of_squall_plot(self):
        self.view.ViewSize = (960, 540)
        self.show()
        self.assertEqual(self.display.SquallLook, "Lit")
        self.assertTrue(self.display.IsScalarBarVisible(self.view))
        squall("plot", simulate(CELL), "-o", SCRATCH / "plot.png", "--size", "960x540")
        self.assertGreater(psnr(self.shot()[:, :800], read_png(SCRATCH / "plot.png")[:, :800]), 33)

    def test_each_part_has_one_switch(self):
        self.show()
        self.look((-60, -330, 260), (0, 40, 0))
        whole = self.shot()
        for part in ("Land", "Borders", "Towns", "Radars", "ConeOfSilence", "Caption"):
            with self.subTest(part):
                setattr(self.scene, part, 0)
                self.assertGreater((self.shot() != whole).any(axis=2).sum(), 50)
                setattr(self.scene, part, 1)
                self.assertTrue((self.shot() == whole).all())

    def test_the_classic_look_comes_back_as_it_was(self):
        radar = pv.NEXRADReader(FileNames=[simulate(CELL)], GridSpacing=8, Fields=["REF", "VEL"])
        display = pv.Show(radar, self.view)
        self.look((40, -60, 50), (40, 25, 15))
        for field in ("Reflectivity", "Velocity"):
            display.SetScalarColoring(field, 0)
            classic = self.shot()
            display.SquallLook = "Lit"
            self.assertLess(psnr(self.shot(), classic), 35)
            display.SquallLook = "Classic"
            self.assertTrue((self.shot() == classic).all())

    def test_the_editor_rules(self):
        self.show()
        self.hide_legend()
        mine = [0, 0, 0.5, 0, 44, 0, 0.5, 0, 45, 1, 0.5, 0, 80, 1, 0.5, 0]
        self.display.ScalarOpacityFunction.Points = mine
        self.display.LookupTable.RGBPoints = [0, 0, 0, 1, 80, 0, 0, 1]
        for look in ("Classic", "Lit"):
            self.display.SquallLook = look
        self.assertEqual(list(self.display.ScalarOpacityFunction.Points), mine)
        picture = self.shot()
        self.assertGreater((picture[..., 2] > picture[..., 0] + 80).sum(), 300)
        self.assertEqual((picture[..., 0] > picture[..., 2] + 30).sum(), 0)

    def test_defaults_follow_the_field(self):
        self.show(Fields=["REF", "VEL", "RHO"])
        pv.ColorBy(self.display, ("POINTS", "Velocity"))
        self.assertEqual(self.display.SquallOpacityArray, "Reflectivity")
        self.display.SquallBlendMode = "Isosurface"
        self.assertEqual(list(self.display.SquallIsosurfaces), [-20, 20])
        self.assertEqual(self.display.SquallOpacityArray, "None")
        pv.ColorBy(self.display, ("POINTS", "CorrelationCoefficient"))
        self.assertEqual(list(self.display.SquallIsosurfaces), [0.8, 0.93])
        self.display.SquallIsosurfaces = [0.5]
        pv.ColorBy(self.display, ("POINTS", "Reflectivity"))
        self.assertEqual(list(self.display.SquallIsosurfaces), [0.5])

    def test_the_hybrid_and_the_globe_are_lit_alike(self):
        self.show()
        self.hide_legend()
        flat = self.shot()
        self.radar.Frame = "Globe"
        self.assertGreater(psnr(self.shot(), flat), 25)
        self.radar.Frame = "Map"
        self.display.SetRepresentationType("Squall Hybrid")
        self.display.SquallHybridGoal, self.display.SquallHybridAmount = "Largest Error", 1
        self.assertGreater(psnr(self.shot(), flat), 30)

    def test_a_screenshot_in_tiles_equals_a_whole_one(self):
        self.show()
        self.hide_legend()
        self.look((0, -150, 120), (20, 20, 0))
        self.shot()
        tiled = pixels(self.view.SMProxy.CaptureWindow(3))
        self.view.ViewSize = [3 * side for side in SIZE]
        self.assertGreater(psnr(tiled, self.shot()), 45)

    def test_labels_stay_from_above_and_in_a_large_screenshot(self):
        self.show()
        self.hide_legend()
        self.scene.Caption = 0
        self.view.ViewSize = (1280, 720)
        self.look((0, 0, 900), up=(0, 1, 0))
        small, large = is_text(self.shot()), is_text(self.shot(ImageResolution=(3840, 2160)))
        self.assertGreater(small.sum(), 800)
        self.assertGreater(large.mean(), 0.8 * small.mean())

    def test_a_storm_hides_the_labels_behind_it(self):
        self.show()
        self.hide_legend()
        self.scene.Caption = self.scene.Towns = self.scene.ConeOfSilence = 0
        self.look((120, 75, 24), (0, 0, 1.6))  # the cell stands between here and the radar
        middle = np.s_[150:170, 232:255]
        self.assertEqual(is_text(self.shot()[middle]).sum(), 0)
        pv.Hide(self.radar, self.view)
        self.assertGreater(is_text(self.shot()[middle]).sum(), 15)

    def test_a_translucent_surface_lies_at_its_own_depth(self):
        self.show()
        self.hide_legend()
        self.look((40, -100, 12), (40, 25, 12))
        middle = np.s_[155:165, 235:245]
        alone = self.shot()[middle].mean(axis=(0, 1))
        pane = pv.Plane()
        pv.Show(pane, self.view, Opacity=0.5, Ambient=1, Diffuse=0, AmbientColor=(0, 0, 1))
        for y, share in ((0, 0.5), (50, 0)):  # it stands before the opaque core, and then behind it
            pane.Origin, pane.Point1, pane.Point2 = (20, y, 0), (60, y, 0), (20, y, 30)
            expected = (1 - share) * alone + share * np.array([0, 0, 255])
            self.assert_close(self.shot()[middle].mean(axis=(0, 1)), expected, 4)

    def test_white_and_transparent_backgrounds(self):
        self.view.UseColorPaletteForBackground = 1
        self.show()
        self.look((40, -200, 30), (40, 25, 12))  # with sky
        dark = self.shot()
        self.assertEqual(tuple(dark[250, 30]), LAND)
        white = self.shot(OverrideColorPalette="WhiteBackground")
        self.assertEqual(
            (tuple(white[250, 30]), tuple(white[2, 400])), ((233, 231, 226), (255,) * 3)
        )
        self.assertEqual(tuple(self.shot(TransparentBackground=1)[250, 30]), LAND)
        reader = vtkPNGReader()
        reader.SetFileName(str(SCRATCH / "shot.png"))
        reader.Update()
        alpha = vtk_to_numpy(reader.GetOutput().GetPointData().GetScalars())[:, 3].reshape(320, 480)
        self.assertEqual((alpha[-3, 400], alpha[70, 30]), (0, 255))

    def test_a_state_file_keeps_its_camera_and_its_look(self):
        self.show()
        self.look((90, -90, 70), (40, 25, 10))
        self.display.SquallSunAzimuth = 120
        before = self.shot()
        pv.SaveState(str(SCRATCH / "lit.pvsm"))
        pv.ResetSession()
        pv.LoadState(str(SCRATCH / "lit.pvsm"))
        self.view = pv.GetRenderViews()[0]
        self.assertGreater(psnr(self.shot(), before), 50)

    def test_a_radar_shows_again_after_its_view_is_deleted(self):
        self.show()
        before, scene = self.shot(), self.scene.Input
        for _ in range(2):
            other = pv.CreateRenderView(ViewSize=SIZE)
            pv.Show(self.radar, other)
            pv.Show(scene, other)
            pv.Render(other)
            pv.Delete(other)
            del other
            gc.collect()
        self.assertGreater(psnr(self.shot(), before), 50)

    def test_a_radar_without_colours_gets_no_legend_and_no_warning(self):
        radar = pv.NEXRADReader(FileNames=[simulate(CELL)], GridSpacing=8)
        pv.Show(radar, self.view, Representation="Outline").ColorArrayName = ["POINTS", ""]
        pv.Show(pv.SquallScene(radar), self.view)
        pv.Render(self.view)
        self.assertEqual(self.log.GetOutput(), "")

    def test_the_mouse_cannot_take_the_camera_under_the_ground(self):
        self.show()
        self.look((40, -100, -50), (40, 25, 10), up=(1, 0, 1))
        self.view.SMProxy.InteractiveRender()
        camera = self.view.GetActiveCamera()
        self.assertGreater(camera.GetPosition()[2], 10)
        self.assertEqual(camera.GetViewUp(), (0, 0, 1))

    def test_a_bad_shapefile_leaves_the_land(self):
        self.show()
        with self.says("none.shp"):
            self.scene.Shapefiles = [str(SCRATCH / "none.shp")]
            self.assertGreater((self.shot() == LAND).all(axis=2).mean(), 0.4)


main()
