"""Squall Splats, on the reader and on other data."""

import numpy as np
from support import (
    CELL,
    SCRATCH,
    ViewTest,
    centre_of,
    image_of,
    main,
    psnr,
    pv,
    real,
    simulate,
    squall,
)


class Splats(ViewTest):
    def show(self, source):
        display = pv.Show(source, self.view)
        display.SetRepresentationType("Squall Splats")
        return display

    def count(self, display):
        pv.Render(self.view)
        return display.GetPropertyValue("SquallSplatCount")

    def test_gates_lie_where_the_volume_does_and_behind_geometry(self):
        display = pv.Show(pv.OpenDataFile(simulate(CELL), GridSpacing=8), self.view)
        pv.Show(pv.Sphere(Center=(36, 18, 20), Radius=9), self.view)
        self.look((40, -90, 60), (40, 25, 20))
        volume = self.shot()
        display.SetRepresentationType("Squall Splats")
        self.assertGreater(psnr(self.shot(), volume), 29)
        self.assert_close(centre_of(self.shot()), centre_of(volume), 4)  # 1 km

    def test_a_real_storm(self):
        self.show(pv.OpenDataFile(real("level2/storms/KLOT20210729_123848_V06"), GridSpacing=8))
        self.look((-130, -190, 120), (-130, 40, 15))
        self.assert_baseline("splats")

    def test_thresholds_the_lens_and_the_budget_set_the_count_and_the_state_keeps_them(self):
        display = self.show(pv.OpenDataFile(simulate(CELL), GridSpacing=8))
        self.look((40, -90, 60), (40, 25, 20))
        fine = self.count(display)
        display.SquallSplatBudget = 500
        self.view.SMProxy.InteractiveRender()
        display.UpdatePropertyInformation()
        self.assertTrue(50 < display.GetPropertyValue("SquallSplatCount") <= 500)
        self.assertEqual(self.count(display), fine)
        display.SquallSplatPixels = 24
        coarse = self.count(display)
        display.SquallSplatFocusRange = [53, 80]
        focused = self.count(display)
        display.SquallSplatLens = "Sphere"
        display.SquallSplatLens.Center, display.SquallSplatLens.Radius = [36, 25, 10], 3
        lensed = self.count(display)
        self.assertTrue(coarse < focused < lensed < fine, (coarse, focused, lensed, fine))
        before = self.shot()
        pv.SaveState(str(SCRATCH / "splats.pvsm"))
        pv.ResetSession()
        pv.LoadState(str(SCRATCH / "splats.pvsm"))
        self.view = pv.GetRenderViews()[0]
        self.assertGreater(psnr(self.shot(), before), 60)

    def test_time_steps_move_the_gates(self):
        series = simulate("--volumes 2 --vcp 21 --cuts 6 --range 70 --cell 20,25 --motion 25,0")
        radar = pv.OpenDataFile(series, GridSpacing=8)
        self.show(radar)
        self.look_down()
        for step, time in enumerate(radar.TimestepValues):
            self.view.ViewTime = time
            self.assert_close(centre_of(self.shot()), (40 + 50e-3 * (186 * step + 100), 50), 3)

    def test_any_points_or_cells_with_a_scalar(self):
        self.look_down()
        ball = pv.Elevation(pv.PointSource(NumberOfPoints=5000, Center=(30, -20, 0), Radius=15))
        ball.LowPoint, ball.HighPoint = (0, 0, -15), (0, 0, 15)
        block = pv.Transform(image_of(np.ones((8, 20, 20)) * np.arange(8)[:, None, None], True))
        block.Transform.Translate = (20, -30, 0)
        for source in (ball, pv.AppendDatasets(ball), pv.GroupDatasets(ball), block):
            self.show(source)
            self.assert_close(centre_of(self.shot()), (60, -40), 2)
            pv.Hide(source, self.view)

    def test_no_points_draw_nothing_and_a_store_says_why(self):
        self.look_down()
        nothing = image_of(np.full((4, 4, 4), np.nan))
        self.show(nothing)
        self.assertEqual(self.shot().max(), 0)
        pv.Hide(nothing, self.view)
        squall("build", simulate(CELL), "-o", SCRATCH / "cell.squall")
        self.show(pv.OpenDataFile(str(SCRATCH / "cell.squall"), GridSpacing=8))
        with self.says("cell.squall: a store holds no gates"):
            pv.Render(self.view)


main()
