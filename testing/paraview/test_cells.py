"""Storm cells in pvpython: their lines and tables, and a view that follows one."""

import numpy as np
from support import SCRATCH, SIZE, ViewTest, centre_of, main, output, pv, simulate, values
from vtkmodules.util.numpy_support import vtk_to_numpy

MOVING = "--vcp 21 --format legacy --range 110 --volumes 3 --cell 30,40 --motion 20,10"
# The second step is 8 minutes after the first.
WAY = np.array([9.6, 4.8, 0])


def column(table, name):
    return vtk_to_numpy(table.GetColumnByName(name))


class Cells(ViewTest):
    def setUp(self):
        super().setUp()
        self.radar = pv.NEXRADReader(FileNames=[simulate(MOVING)], Interval=8, GridSpacing=4)
        self.times = list(self.radar.TimestepValues)
        self.view.ViewTime = self.times[0]
        self.display = pv.Show(self.radar, self.view)
        self.cells = pv.SquallCells(self.radar)
        self.marks = pv.Show(self.cells, self.view)
        self.look((0, -300, 200))

    def test_the_lines_and_the_tables(self):
        self.cells.Track = 1
        lines = output(self.cells, 0, self.times[1])
        points = vtk_to_numpy(lines.GetPoints().GetData())
        self.assert_close(points[:, :2], [(30, 40) + step * WAY[:2] for step in range(3)], 0.7)
        self.assertEqual((list(values(lines, "Track")), list(values(lines, "Now"))), ([1], [1]))
        table, life = (output(self.cells, port, self.times[1]) for port in (1, 2))
        self.assert_close(column(table, "Speed"), [np.hypot(20, 10)], 0.6)
        self.assert_close(column(life, "Minutes"), [0, 8, 16], 0)
        self.assert_close(column(life, "Reflectivity"), [55] * 3, 1.5)
        true = output(pv.TrueCoordinates(self.cells), 0, self.times[1])
        self.assert_close(values(true, "Latitude")[0], 35.3334 + 40 / 110.95, 0.01)

    def test_the_label_shows_from_near_and_from_above(self):
        pv.Hide(self.radar, self.view)
        self.look((30, 40, 100), (30, 40, 0), (0, 1, 0))
        self.view.CameraParallelProjection, self.view.CameraParallelScale = 1, 20
        above_the_cell = self.shot()[: SIZE[1] // 2 - 6]
        self.assertGreater((above_the_cell.min(axis=2) > 120).sum(), 20)

    def test_the_camera_the_clipping_and_the_section_follow(self):
        self.display.SquallClipBox = "Box"
        box = self.display.SquallClipBox
        box.Position, box.Length = [20, 40, 0], [20, 10, 60]
        section = pv.SquallCrossSection(self.radar, Start=[35.69, -97.1], End=[35.69, -96.8])
        self.cells.Track = 1
        self.assert_close(self.view.CameraFocalPoint[:2], (30, 40), 0.7)
        self.assert_close(self.radar.StormMotion, (20, 10), 0.6)
        eye, before = np.array(self.view.CameraPosition), self.shot()
        self.view.ViewTime = self.times[1]
        self.assert_close(self.view.CameraPosition, eye + WAY, 0.4)
        self.assert_close(box.Position, (20, 40, 0) + WAY, 0.4)
        self.assert_close(section.Start, (35.69 + 4.8 / 110.95, -97.1 + 9.6 / 90.6), 0.005)
        self.assert_close(centre_of(self.shot()), centre_of(before), 4)
        self.view.ViewTime = self.times[0]
        self.assert_close(self.view.CameraPosition, eye, 1e-6)
        self.marks.Follow = 0
        self.view.ViewTime = self.times[2]
        self.assert_close(self.view.CameraPosition, eye, 1e-6)

    def test_a_state_file_goes_on_following_from_where_it_was(self):
        self.cells.Track = 1
        scene = pv.GetAnimationScene()
        scene.UpdateAnimationUsingDataTimeSteps()
        scene.AnimationTime = self.times[1]
        self.view.CameraPosition = eye = (0, -100, 50)
        pv.SaveState(str(SCRATCH / "state.pvsm"))
        pv.ResetSession()
        pv.LoadState(str(SCRATCH / "state.pvsm"))
        (view,) = pv.GetRenderViews()
        self.assert_close(view.CameraPosition, eye, 1e-6)
        self.assertEqual(view.ViewTime, self.times[1])
        pv.GetAnimationScene().AnimationTime = self.times[2]
        self.assert_close(view.CameraPosition, eye + WAY, 0.4)

    def test_a_track_that_is_not_there(self):
        with self.says("There is no track 7"):
            self.cells.Track = 7
        self.assert_close(self.view.CameraPosition, (0, -300, 200), 0)

    def test_the_reader_advects_unless_told_not_to(self):
        self.radar.GridSpacing, self.radar.RegionOfInterest = 0.5, [25, 55, 30, 60]
        self.radar.Fields = ["Reflectivity"]
        peaks = []
        for way in ("Auto", "None", "Vector"):
            self.radar.Advect, self.radar.AdvectMotion = way, [20, 10]
            peaks.append(values(output(self.radar, 0, self.times[1]), "Reflectivity").max())
        self.assertTrue(min(peaks[0], peaks[2]) > 53.5 > peaks[1], peaks)


main()
