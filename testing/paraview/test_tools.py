"""The everyday tools from pvpython: plan views, sections, products, the readout and Save Data."""

import math
import os
import subprocess

import numpy as np
from support import (
    CELL,
    SCRATCH,
    SIZE,
    ViewTest,
    main,
    output,
    psnr,
    pv,
    read_png,
    real,
    simulate,
    squall,
    text,
    values,
)
from vtkmodules.util.numpy_support import vtk_to_numpy

VENV_PYTHON = os.environ["SQUALL_TEST_PYTHON"]
SERIES = "--vcp 21 --range 60 --cell 0,30 --motion 25,0 --volumes 2"
# ParaView's own Python has no GDAL, so another compares two files.
SAME = """
import numpy, rasterio, sys
a, b = (rasterio.open(sys.argv[1] % path).read() for path in sys.argv[2:])
assert numpy.nanmax(a) > numpy.nanmin(a)
numpy.testing.assert_array_equal(a, b)
"""
KTLX = (35.333361, -97.277761, 0.3895)


def place(east_km, north_km):
    """Near KTLX, a degree of latitude is 110.95 km, and one of longitude 90.9 km."""
    latitude = KTLX[0] + north_km / 110.95
    return latitude, KTLX[1] + east_km / 90.92


def cell_dbz(distance_km, height_km):
    return 55 - 30 * (distance_km / 6) ** 2 - 30 * (max(height_km - 4, 0) / 6) ** 2


class Tools(ViewTest):
    def open(self, scene=CELL, **options):
        return pv.NEXRADReader(FileNames=[simulate(scene)], GridSpacing=4, **options)

    def read(self, x, y, view=None, **options):
        """At a pixel from the bottom left."""
        view = view or self.view
        pv.Render(view)
        position = [x / view.ViewSize[0], y / view.ViewSize[1]]
        readout = pv.servermanager.misc.SquallReadout(View=view, Position=position, **options)
        readout.UpdatePropertyInformation()
        return readout.GetPropertyValue("Text"), readout.GetPropertyValue("Numbers")

    def read_above(self, east_km, north_km, **options):
        return self.read(SIZE[0] / 2 + 2 * east_km, SIZE[1] / 2 + 2 * north_km, **options)

    def test_the_readout_of_a_tilt(self):
        radar = self.open(Fields=["Reflectivity", "Velocity"])
        display = pv.Show(radar, self.view, Representation="Squall Plan", SquallElevation=2.5)
        self.look_down()
        radar.UpdatePropertyInformation()
        self.assertEqual(radar.GetPropertyValue("Tilts")[1:9:3], [0, 0, 0])
        words, (value, latitude, longitude, height, azimuth, slant) = self.read_above(40, 25)
        ground, radius, tilt = math.hypot(40, 25), 6371 * 4 / 3, math.radians(2.4)
        self.assert_close([latitude, longitude], place(40, 25), 0.001)
        self.assert_close(azimuth, math.degrees(math.atan2(40, 25)), 0.2)
        self.assert_close(slant, ground / math.cos(tilt), 0.15)
        self.assert_close(height, KTLX[2] + ground * math.tan(tilt) + ground**2 / 2 / radius, 0.04)
        self.assert_close(value, 55, 0.6)
        self.assertRegex(
            words, r"^Reflectivity 5\d.\d dBZ .* N, .* W .*KTLX azimuth 57.9°.* beam 2.\d\d km"
        )
        self.assertIn("Reflectivity: clear", self.read_above(-40, 0)[0])
        self.assertIn("Reflectivity: unknown", self.read_above(-100, 0)[0])
        pv.ColorBy(display, ("POINTS", "Velocity"))
        words, numbers = self.read_above(40, 25, Knots=1)
        self.assertIn(f"Velocity {numbers[0] * 3600 / 1852:.1f} kt", words)
        display.SquallAtHeight, display.SquallHeight = 1, 7
        pv.ColorBy(display, ("POINTS", "Reflectivity"))
        self.assert_close(self.read_above(40, 25)[1][0:4:3], [cell_dbz(0, 7), 7], 2.5)

    def test_a_plan_view_is_the_same_in_a_tiled_screenshot_and_lies_behind_geometry(self):
        pv.Show(self.open(), self.view, Representation="Squall Plan")
        self.look_down()
        tiled = self.shot(ImageResolution=[2 * SIZE[0], 2 * SIZE[1]])
        self.view.ViewSize = [2 * SIZE[0], 2 * SIZE[1]]
        self.assertGreater(psnr(tiled, self.shot()), 45)
        pv.Show(pv.Sphere(Center=(40, 25, 9), Radius=8), self.view, Ambient=1, Diffuse=0)
        self.assertEqual(list(self.shot()[SIZE[1] - 100, SIZE[0] + 160]), [255, 255, 255])

    def test_a_volume_is_read_where_it_turns_opaque(self):
        for frame in ("Map", "Globe"):
            radar = self.open(Frame=frame)
            display = pv.Show(radar, self.view)
            opacity = pv.GetOpacityTransferFunction("Reflectivity")
            opacity.Points = [0, 0, 0.5, 0, 39.9, 0, 0.5, 0, 40, 1, 0.5, 0, 80, 1, 0.5, 0]
            self.look((40, -200, 12), (40, 25, 12))
            _, (value, latitude, longitude, height, *rest) = self.read(SIZE[0] / 2, SIZE[1] / 2)
            self.assert_close(value, 40.5, 1)
            self.assert_close([latitude, longitude], place(40, 25 - 6 * math.sqrt(0.5)), 0.004)
            self.assert_close(height, 3, 0.05)
            self.assertTrue(np.isnan(rest).all())
            self.assertEqual(self.read(1, SIZE[1] - 1)[0], "")
            display.SquallBlendMode = "Maximum Intensity"
            self.assert_close(self.read(SIZE[0] / 2, SIZE[1] / 2)[1][0], 55, 1)
            pv.Hide(radar, self.view)
            self.assertEqual(self.read(SIZE[0] / 2, SIZE[1] / 2)[0], "")

    def test_a_section_in_the_scene_and_as_a_chart(self):
        radar = self.open()
        section = pv.SquallCrossSection(radar, Start=place(20, 25), End=place(60, 25))
        curtain = output(section)
        self.assert_close(curtain.GetBounds(), (20, 60, 25, 25, 0, 64), 0.15)
        centres = pv.CellCenters(section)
        points = vtk_to_numpy(output(centres).GetPoints().GetData())[1:]
        found = values(curtain, "Reflectivity")[1:]
        core = (found > 30) & (points[:, 2] < 16)
        self.assertGreater(core.sum(), 400)
        self.assert_close(found[core], [cell_dbz(x - 40, 0) for x in points[core, 0]], 2.5)
        self.assertTrue(np.isnan(found[points[:, 2] < 1]).all(), "under the ground is unknown")
        self.assertFalse(((points[:, 0] > 52) & (abs(points[:, 2] - 20) < 10)).any(), "clear air")

        self.view.OrientationAxesVisibility = 1
        pv.Show(section, self.view, Representation="Squall Chart", SquallBeams=1)
        self.view.ViewSize = [1280, 720]
        ends = ["--from", "{},{}".format(*section.Start), "--to", "{},{}".format(*section.End)]
        squall(
            "plot",
            simulate(CELL),
            *ends,
            "--beams",
            "--background",
            "black",
            "-o",
            SCRATCH / "plot.png",
        )
        self.assertGreater(
            psnr(self.shot()[:, :1170], read_png(SCRATCH / "plot.png")[:, :1170]), 40
        )
        self.assertFalse(self.view.OrientationAxesVisibility)
        _, (value, latitude, longitude, height, *_) = self.read(62 + 553, 76 + 35 * 3)
        self.assert_close([value, height], [55, 3], 0.6)
        self.assert_close([latitude, longitude], place(40, 25), 0.001)
        with self.says("both ends of the cross-section"):
            section.End = section.Start
            self.assertEqual(output(section).GetNumberOfCells(), 0)
            self.shot()

    def test_a_slice_paints_no_echo_where_there_is_none(self):
        radar = self.open()
        cut = pv.Slice(radar)
        cut.SliceType.Origin, cut.SliceType.Normal = (0, 0, 12), (0, 0, 1)
        pv.Show(cut, self.view, Ambient=1, Diffuse=0)
        self.look_down()
        picture = self.shot()
        self.assertEqual(np.ptp(picture[:, :280], axis=2).max(), 0, "it is not all grey")
        self.assertGreater(np.ptp(picture[SIZE[1] // 2 - 50, SIZE[0] // 2 + 80]), 150)

    def test_a_product_and_its_swath(self):
        radar = self.open(SERIES)
        product = pv.SquallProduct(radar, Product="EchoTop")
        display = pv.Show(product, self.view)
        self.assertEqual(display.Representation, "Squall Plan")
        self.look_down()
        words, numbers = self.read_above(3, 30)
        self.assertIn(f"EchoTop {numbers[0]:.1f} km", words)
        # This pattern's highest tilts are 2.5 km apart there.
        self.assert_close(cell_dbz(3, numbers[0]), 18, 10)
        product.Product = "VIL"
        self.assertEqual(display.ColorArrayName[1], "VIL")
        self.assertEqual(pv.GetColorTransferFunction("VIL").RGBPoints[-4], 80)
        first, last = (values(output(product, time=t), "VIL").copy() for t in radar.TimestepValues)
        product.Swath = 1
        for time, expected in zip(
            radar.TimestepValues[::-1], (np.fmax(first, last), first), strict=True
        ):
            self.assert_close(values(output(product, time=time), "VIL"), expected, 0.3)
        with self.says("MESH needs the isotherms"):
            product.Product = "MESH"
            self.shot()

    def test_save_data_writes_what_the_command_does(self):
        radar = self.open(SERIES)
        region = [-97.5, -97, 35.4, 35.8]
        product = pv.SquallProduct(radar, Product="VIL")
        for name, source, more in (("a.nc", radar, []), ("a.tif", product, ["--product", "VIL"])):
            pv.SaveData(str(SCRATCH / name), source, Region=region, Spacing=2, WriteTimeSteps=1)
            squall(
                "export",
                simulate(SERIES),
                "-o",
                SCRATCH / f"b{name}",
                "--spacing",
                2,
                "--region={},{},{},{}".format(*region),
                *more,
            )
            form = "NETCDF:%s:Reflectivity" if name == "a.nc" else "%s"
            subprocess.run(
                [VENV_PYTHON, "-I", "-c", SAME, form, SCRATCH / name, SCRATCH / f"b{name}"],
                check=True,
            )
        with self.says("outside the data"):
            pv.SaveData(str(SCRATCH / "no.nc"), radar, Region=[10, 11, 50, 51])
        self.assertFalse((SCRATCH / "no.nc").exists())

    def test_sweeps_and_rings_in_true_coordinates(self):
        for frame in ("Map", "Globe"):
            radar = pv.NEXRADReader(
                FileNames=[real("level2/storms/KTLX19990503_235621.gz")], GridSpacing=8, Frame=frame
            )
            rings = output(pv.TrueCoordinates(pv.Mesocyclones(radar, LeastRotation=25)))
            low = values(rings, "Altitude") < 1000
            centre = [values(rings, name)[low].mean() for name in ("Latitude", "Longitude")]
            self.assert_close(centre, place(-37.2, -10.4), 0.03)
            sweep = output(pv.TrueCoordinates(pv.OutputPort(radar, 1))).GetBlock(0)
            self.assert_close(sweep.GetPoint(0)[:2], KTLX[1::-1], 0.03)
            heights = values(sweep, "Altitude")
            rise = math.sin(math.radians(float(text(sweep, "Elevation"))))
            self.assert_close(heights.max(), 389.5 + 460e3 * rise + 460e3**2 / 2 / 8495e3, 100)
            np.testing.assert_array_equal(heights, vtk_to_numpy(sweep.GetPoints().GetData())[:, 2])

    def test_three_missing_radials_are_no_warning(self):
        for _ in range(2):  # The second time, the message comes from the cache.
            radar = pv.NEXRADReader(
                FileNames=[real("level2/storms/KMLB19920824_134828.gz")], GridSpacing=8
            )
            self.assertGreater(values(output(radar), "Reflectivity").max(), 30)

    def test_a_state_file_brings_the_tools_back(self):
        radar = self.open()
        pv.Show(radar, self.view, Representation="Squall Plan", SquallElevation=6)
        pv.Show(pv.SquallScene(radar), self.view)
        pv.Show(pv.SquallCrossSection(radar, Start=place(20, 25), End=place(60, 25)), self.view)
        before = self.shot()
        pv.SaveState(str(SCRATCH / "tools.pvsm"))
        pv.ResetSession()
        pv.LoadState(str(SCRATCH / "tools.pvsm"))
        self.view = pv.GetRenderViews()[0]
        self.assertGreater(psnr(self.shot(), before), 45)


main()
