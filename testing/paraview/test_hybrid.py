"""Squall Hybrid, and stores of other volumes than radar."""

import numpy as np
from support import (
    CELL,
    SCRATCH,
    ViewTest,
    image_of,
    main,
    output,
    psnr,
    pv,
    real,
    simulate,
    squall,
    values,
)


class Hybrid(ViewTest):
    def show(self, source, opacities=()):
        display = pv.Show(source, self.view)
        display.SetRepresentationType("Squall Hybrid")
        if opacities:
            display.LookupTable.ApplyPreset("Cool to Warm", True)  # ParaView 6 has another default.
            display.ScalarOpacityFunction.Points = [n for p in opacities for n in (*p, 0.5, 0)]
            display.SquallOpacityUnitDistance = 1
            display.SquallShade, display.SquallHighlights = 1, 0.4
        return display

    def test_the_wires_of_the_stent_are_back(self):
        squall("build", real("volumes/stent.nrrd"), "-o", SCRATCH / "stent.squall", "--hybrid")
        self.look((64, -300, 150), (64, 64, 128))
        opacities = ((0, 0), (150, 0), (400, 0.02), (900, 0.8), (2000, 1))
        display = self.show(pv.OpenDataFile(str(SCRATCH / "stent.squall")), opacities)
        self.assert_baseline("stent")
        both = self.shot()
        display.SquallHybridParts = "Volume"
        small = self.shot()
        display.Visibility = 0
        full = pv.Show(pv.OpenDataFile(real("volumes/stent.nrrd")), self.view)
        full.SetRepresentationType("Squall Volume")
        full.LookupTable, full.ScalarOpacityFunction = (
            display.LookupTable,
            display.ScalarOpacityFunction,
        )
        full.SquallOpacityUnitDistance, full.SquallShade, full.SquallHighlights = 1, 1, 0.4
        truth = self.shot()
        wires = truth.max(axis=2) > 150
        self.assertGreater(wires.sum(), 300)
        self.assertLess(small[wires].mean(), 0.6 * truth[wires].mean())
        self.assertGreater(both[wires].mean(), 0.93 * truth[wires].mean())

    def test_the_tooth_and_the_slider(self):
        self.look((51, -260, 130), (51, 47, 80))
        opacities = ((0, 0), (600, 0), (800, 0.1), (1000, 0.2), (1300, 0.9))
        display = self.show(pv.OpenDataFile(real("volumes/tooth.nhdr")), opacities)
        display.SquallHybridGoal, display.SquallHybridAmount = "Points", 90000
        self.assert_baseline("tooth")
        display.SquallHybridDetail = 0.25
        pv.Render(self.view)
        points = int(display.GetPropertyValue("SquallHybridSummary").split()[2])
        self.assertTrue(15000 < points <= 22500, points)

    def test_a_real_storm(self):
        radar = pv.OpenDataFile(real("level2/storms/KLOT20210729_123848_V06"), GridSpacing=8)
        display = self.show(radar)
        self.look((-130, -190, 120), (-130, 40, 15))
        self.assert_baseline("hybrid")
        hybrid = self.shot()
        display.SetRepresentationType("Squall Volume")
        self.assertGreater(psnr(self.shot(), hybrid), 33)

    def test_the_writer_saves_points_and_cells_that_the_reader_opens(self):
        samples = (np.indices((20, 30, 40)).sum(axis=0) ** 2).astype(np.uint16)
        path = str(SCRATCH / "saved.squall")
        for cells, options, error in (
            (False, {}, 0.1),
            (True, {"Hybrid": 1, "Goal": "Largest Error", "Amount": 5}, 5),
        ):
            pv.SaveData(path, image_of(samples, cells), **options)
            image = output(pv.OpenDataFile(path))
            self.assert_close(values(image, "data"), samples.ravel(), error)
            self.assertEqual(image.GetOrigin(), (cells / 2,) * 3)
        with self.says("Cannot write /nowhere/a.squall"):
            pv.SaveData("/nowhere/a.squall", image_of(samples))

    def test_the_writer_saves_a_radar_series_at_full_resolution(self):
        radar = pv.OpenDataFile(simulate(f"{CELL} --volumes 2 --cuts 4"), GridSpacing=8)
        pv.SaveData(str(SCRATCH / "series.squall"), radar, WriteTimeSteps=1)
        saved = pv.OpenDataFile(str(SCRATCH / "series.squall"), GridSpacing=8)
        self.assertEqual(list(saved.TimestepValues), list(radar.TimestepValues))
        self.look((40, -90, 60), (40, 25, 20))
        pictures = []
        for source in (radar, saved):
            pv.Show(source, self.view)
            pictures.append(self.shot())
            pv.Hide(source, self.view)
        self.assertGreater(psnr(*pictures), 60)


main()
