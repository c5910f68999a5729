"""The Squall Volume representation."""

import numpy as np
from support import (
    CELL,
    POSITION,
    SCRATCH,
    ViewTest,
    centre_of,
    image_of,
    main,
    pixels,
    psnr,
    pv,
    real,
    simulate,
)
from vtkmodules.vtkRenderingCore import vtkWindowToImageFilter


def dense_grid():
    z, y, x = np.mgrid[0:50, 0:70, 0:90]
    blob = np.exp(-((x - 55) ** 2 + (y - 30) ** 2 + (z - 20) ** 2) / 500)
    return (200 * blob * (1 + 0.25 * np.sin(x / 3) * np.cos(y / 4 + z / 5))).astype(np.float32)


class AgainstStock(ViewTest):
    def compare(self, source, position=(160, -120, 130), **properties):
        display = pv.Show(source)
        display.SetRepresentationType("Squall Volume")
        display.LookupTable.ApplyPreset("Cool to Warm", True)  # ParaView 6 has another default.
        display.LookupTable.RescaleTransferFunction(0, 250)
        display.ScalarOpacityFunction.Points = [0, 0, 0.5, 0, 30, 0, 0.5, 0, 250, 0.8, 0.5, 0]
        display.ScalarOpacityUnitDistance = 6
        for name, value in properties.items():
            setattr(display, name, value)
        self.look(position, (45, 35, 25))
        ours = self.shot()
        display.SetRepresentationType("Volume")
        self.assertGreater(psnr(ours, self.shot()), 38)

    def test_perspective(self):
        self.compare(image_of(dense_grid()))

    def test_from_inside(self):
        self.compare(image_of(dense_grid()), position=(10, 10, 30))

    def test_parallel(self):
        self.view.CameraParallelProjection, self.view.CameraParallelScale = 1, 40
        self.compare(image_of(dense_grid().astype(np.uint8)))

    def test_maximum_intensity(self):
        self.compare(image_of(dense_grid()), BlendMode=1)

    def test_cell_data(self):
        self.compare(image_of(dense_grid().astype(np.int16), cells=True))

    def test_a_moved_and_turned_actor(self):
        self.compare(
            image_of(dense_grid()),
            **{POSITION: [9, -5, 3]},
            Orientation=[10, 0, 25],
            Scale=[1, 1.2, 0.8],
        )

    def test_with_opaque_geometry(self):
        pv.Show(pv.Sphere(Center=[68, 22, 26], Radius=14))
        self.compare(image_of(dense_grid()))

    def test_a_ct_scan(self):
        tooth = np.fromfile(real("volumes/tooth.raw"), np.uint8)[: 103 * 94 * 161].reshape(
            161, 94, 103
        )
        self.compare(image_of(tooth), position=(300, -200, 200))


class AnyImage(ViewTest):
    def show(self, source):
        display = pv.Show(source)
        display.SetRepresentationType("Squall Volume")
        pv.ResetCamera(self.view)
        return display

    def test_a_vector_is_drawn_by_magnitude_or_component(self):
        vectors = np.stack([0.6 * dense_grid(), 0.8 * dense_grid(), 0 * dense_grid()], axis=-1)
        display = self.show(image_of(vectors))
        magnitude = self.shot()
        display.LookupTable.VectorMode, display.LookupTable.VectorComponent = "Component", 2
        self.assertEqual(self.shot().max(), 0)
        pv.Hide()
        self.show(image_of(dense_grid()))
        self.assertGreater(psnr(magnitude, self.shot()), 50)

    def test_an_image_with_a_direction_and_an_offset_extent(self):
        source = image_of(dense_grid())
        image = source.GetClientSideObject().GetOutputDataObject(0)
        image.SetExtent(-55, 34, 10, 79, 0, 49)  # the blob is at index 0, 40
        image.SetDirectionMatrix(0, -1, 0, 1, 0, 0, 0, 0, 1)
        image.SetOrigin(5, 7, 0)
        self.show(source).ScalarOpacityFunction.Points = [150, 0, 0.5, 0, 250, 1, 0.5, 0]
        self.look_down()
        self.assert_close(centre_of(self.shot()), (2 * (5 - 40), 2 * 7), 2)

    def test_degenerate_images_draw_without_a_fault(self):
        for samples in (np.full((9, 9, 9), np.nan), np.ones((2, 1, 1)), dense_grid()[20:21]):
            self.show(image_of(samples))
            picture = self.shot()
            pv.Hide()
        self.assertGreater(picture.max(), 10)


class Radar(ViewTest):
    def show(self, arguments=CELL, **properties):
        self.radar = pv.OpenDataFile(simulate(arguments), GridSpacing=4, **properties)
        return pv.Show(self.radar)

    def show_storms(self):
        display = self.show("")
        self.look((-70, -210, 110), (-15, -10, 15))
        return display

    def test_the_defaults(self):
        display = self.show_storms()
        self.assertEqual(display.Representation, "Squall Volume")
        self.assertEqual(list(display.ColorArrayName), ["POINTS", "Reflectivity"])
        self.assertEqual(display.LookupTable.GetClientSideObject().GetRange(), (0, 80))
        self.assert_baseline("storms")
        backend = display.GetPropertyValue("SquallBackendInUse")
        self.assertIn(backend, ("avx512", "avx2", "neon", "portable"))
        display.SetScalarBarVisibility(self.view, True)
        self.assertEqual(pv.GetScalarBar(display.LookupTable).Title, "Reflectivity (dBZ)")

    def test_shaded_and_colour_blind(self):
        display = self.show_storms()
        display.SquallShade = 1
        display.LookupTable.ApplyPreset("Squall Reflectivity Color-Blind", False)
        self.assert_baseline("storms_shaded")

    def test_each_field_has_its_palette_and_unit(self):
        display = self.show("", Fields=["Reflectivity", "Velocity"])
        display.SetScalarColoring("Velocity", 0)
        self.look((-70, -210, 110), (-15, -10, 15))
        self.assertEqual(display.LookupTable.GetClientSideObject().GetRange(), (-40, 40))
        self.assert_baseline("velocity")
        display.SetScalarBarVisibility(self.view, True)
        self.assertEqual(pv.GetScalarBar(display.LookupTable).Title, "Velocity (m/s)")

    def test_a_real_storm(self):
        pv.Show(pv.OpenDataFile(real("level2/storms/KLOT20210729_123848_V06"), GridSpacing=4))
        self.look((-150, -260, 130), (-130, -20, 10))
        self.assert_baseline("klot")

    def test_north_is_up_and_the_grid_spacing_does_not_matter(self):
        self.show()
        self.look_down()
        coarse = self.shot()
        self.assert_close(centre_of(coarse), (80, 50), 0.5)
        self.radar.GridSpacing = 9
        np.testing.assert_array_equal(self.shot(), coarse)

    def test_reset_camera_frames_the_echo(self):
        self.show()
        pv.ResetCamera(self.view)
        self.assert_close(self.view.CameraFocalPoint[:2], (40, 25), 8)
        self.assertGreater((self.shot().max(axis=2) > 50).sum(), 1000)

    def test_the_colour_map_editor_is_followed(self):
        display = self.show()
        self.look_down()
        display.LookupTable.RGBPoints = [0, 0, 0, 1, 80, 0, 0, 1]
        self.assertEqual(list(self.shot().max(axis=(0, 1))), [0, 0, 255])
        display.ScalarOpacityFunction.Points = [60, 0, 0.5, 0, 80, 1, 0.5, 0]
        self.assertEqual(self.shot().max(), 0)

    def test_a_filters_output_is_drawn_in_place_of_the_store(self):
        radar = pv.OpenDataFile(simulate(CELL), GridSpacing=1, RegionOfInterest=[20, 60, 5, 45])
        changed = pv.Calculator(radar, ResultArrayName="Reflectivity")
        changed.Function = "if(coordsX > 40, Reflectivity, -33)"
        pv.Show(changed).SetRepresentationType("Squall Volume")
        self.look_down()
        self.assert_close(centre_of(self.shot()), (80 + 7, 50), 2)

    def test_geometry_hides_and_is_hidden(self):
        self.show()
        self.look_down()
        cell = self.shot()[110, 320]
        plate = pv.Plane(Origin=[0, 0, 0], Point1=[80, 0, 0], Point2=[0, 60, 0])
        shown = pv.Show(plate, Ambient=1, Diffuse=0, AmbientColor=[0, 0, 1])
        self.assert_close(self.shot()[110, 320], cell, 2)
        shown.Opacity = 0.5
        self.assert_close(self.shot()[110, 320], cell, 2)
        self.assert_close(self.shot()[150, 250], (0, 0, 128), 2)
        shown.Opacity = 1
        setattr(shown, POSITION, [0, 0, 90])
        self.assertEqual(list(self.shot()[110, 320]), [0, 0, 255])

    def test_a_tiled_screenshot_equals_a_large_view(self):
        self.show_storms()
        tiled = pixels(self.view.SMProxy.CaptureWindow(2))
        self.view.ViewSize = [960, 640]
        self.assert_close(tiled, pixels(self.view.SMProxy.CaptureWindow(1)), 2)

    def moving_shot(self):
        for _ in range(3):
            self.view.SMProxy.InteractiveRender()
        grab = vtkWindowToImageFilter()
        grab.SetInput(self.view.GetRenderWindow())
        grab.ShouldRerenderOff()
        grab.ReadFrontBufferOff()
        grab.Update()
        return pixels(grab.GetOutput())

    def test_interaction_is_coarse_and_the_next_still_frame_finished(self):
        self.show_storms()
        finished = self.shot()
        self.assertTrue(25 < psnr(self.moving_shot(), finished) < 60)
        np.testing.assert_array_equal(self.shot(), finished)

    def test_geometry_hides_the_volume_in_motion_too(self):
        pv.Show(image_of(dense_grid())).SetRepresentationType("Squall Volume")
        self.look((160, -120, 130), (45, 35, 25))
        whole = self.shot()
        pv.Show(pv.Sphere(Center=(62, 22, 30), Radius=20), self.view)
        for size in [480, 320], [333, 401]:
            self.view.ViewSize = size
            self.assertTrue(30 < psnr(self.moving_shot(), self.shot()) < 99)
        self.view.ViewSize = [480, 320]
        self.assertLess(psnr(whole, self.shot()), 30)

    def test_the_memory_budget_does_not_change_the_picture(self):
        display = self.show_storms()
        display.SquallQuality, display.SquallMemoryBudget = 3, 4096
        unlimited = self.shot()
        for budget in (64, 1):
            display.SquallMemoryBudget = budget
            np.testing.assert_array_equal(self.shot(), unlimited)

    def test_saved_state_reloads(self):
        display = self.show("", Fields=["Reflectivity", "Velocity"], VerticalExaggeration=6)
        self.look((-70, -210, 110), (-15, -10, 15))
        display.SetScalarColoring("Velocity", 0)
        display.SquallBlendMode = "Maximum Intensity"
        display.LookupTable.InvertTransferFunction()
        before = self.shot()
        state = SCRATCH / "state.pvsm"
        pv.SaveState(str(state))
        pv.ResetSession()
        pv.LoadState(str(state))
        self.view = pv.GetRenderViews()[0]
        np.testing.assert_array_equal(self.shot(ImageResolution=before.shape[1::-1]), before)

        state.write_text(state.read_text().replace(simulate(""), str(SCRATCH / "moved")))
        pv.ResetSession()
        with self.says(str(SCRATCH / "moved")):
            pv.LoadState(str(state))
            self.view = pv.GetRenderViews()[0]
            self.assertEqual(self.shot().max(), 0)


main()
