"""Real time steps, Play and Save Animation."""

from support import SCRATCH, ViewTest, centre_of, main, output, pv, read_png, simulate, squall, text

START = 1715032800  # 2024-05-06T22:00Z
SERIES = "--volumes 4 --vcp 21 --cuts 6 --range 70 --cell 20,25 --motion 25,0"


class Time(ViewTest):
    def test_one_radar_keeps_its_scan_times_and_any_time_snaps_to_one(self):
        radar = pv.OpenDataFile(simulate(SERIES), GridSpacing=8)
        self.assertEqual(list(radar.TimestepValues), [START + 186 * i for i in range(4)])
        for asked, shown in ((0, "22:00:00"), (START + 300, "22:06:12"), (1e18, "22:09:18")):
            self.assertIn(f"2024-05-06 {shown} UTC", text(output(radar, time=asked), "Label"))
        radar.Interval = 5
        radar.UpdatePipelineInformation()
        self.assertEqual(list(radar.TimestepValues), [START, START + 300, START + 600])

    def test_save_animation_follows_the_storm(self):
        squall("build", simulate(SERIES), "-o", SCRATCH / "series.squall")
        for path in (simulate(SERIES), str(SCRATCH / "series.squall")):
            radar = pv.OpenDataFile(path, GridSpacing=8)
            scene = pv.GetAnimationScene()
            scene.UpdateAnimationUsingDataTimeSteps()
            pv.Show(radar)
            self.look_down()
            pv.SaveAnimation(str(SCRATCH / "frame.png"), self.view)
            for step in range(4):
                east_km = 20 + 25e-3 * (186 * step + 100)  # the tilts are scanned over 186 s
                frame = read_png(SCRATCH / f"frame.{step:04}.png")
                self.assert_close(centre_of(frame), (2 * east_km, 50), 3)
            scene.GoToFirst()
            scene.Play()
            self.assertEqual(self.view.ViewTime, START + 3 * 186)
            pv.Delete(radar)


main()
