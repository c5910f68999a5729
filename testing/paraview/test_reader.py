"""The reader's three outputs, its properties, its errors, and stock filters on top of it."""

import gzip
import shutil
from pathlib import Path

import numpy as np
from support import CELL, SCRATCH, ViewTest, main, output, pv, real, simulate, squall, text, values
from vtkmodules.util.numpy_support import vtk_to_numpy

NEAR_CELL = {"GridSpacing": 0.5, "RegionOfInterest": [25, 55, 10, 40]}


def blocks(radar):
    sweeps = output(radar, 1)
    return [sweeps.GetBlock(i) for i in range(sweeps.GetNumberOfBlocks())]


class Opening(ViewTest):
    def test_files_are_recognised_by_content(self):
        scan = Path(simulate(CELL))
        (SCRATCH / "folder").mkdir()
        (SCRATCH / "folder/Überblick 1.GZ").write_bytes(gzip.compress(scan.read_bytes()))
        squall("build", scan, "-o", SCRATCH / "a.squall")
        images = []
        for path in (
            scan,
            SCRATCH / "folder/Überblick 1.GZ",
            SCRATCH / "folder",
            SCRATCH / "a.squall",
        ):
            radar = pv.OpenDataFile(str(path), **NEAR_CELL)
            self.assertEqual(radar.GetXMLName(), "NEXRADReader")
            images.append(values(output(radar), "Reflectivity"))
            self.assertEqual(images[-1].max(), 55)
            np.testing.assert_array_equal(images[-1], images[0])

    def test_other_files_keep_their_readers(self):
        pv.SaveData(str(SCRATCH / "ball.vtk"), pv.Sphere())
        self.assertEqual(
            pv.OpenDataFile(str(SCRATCH / "ball.vtk")).GetXMLName(), "LegacyVTKFileReader"
        )

    def test_only_archives_that_hold_radar_are_claimed(self):
        session = pv.servermanager.ActiveConnection.Session
        can_read = pv.servermanager.vtkSMReaderFactory.CanReadFile
        for name, content in (
            ("sheet", b"<worksheet/>"),
            ("radar", Path(simulate(CELL)).read_bytes()),
        ):
            (SCRATCH / name).mkdir()
            (SCRATCH / name / "a.txt.gz").write_bytes(gzip.compress(b"notes"))
            (SCRATCH / name / "b").write_bytes(content)
            for form in ("zip", "tar", "gztar", "bztar"):
                path = shutil.make_archive(SCRATCH / name, form, SCRATCH / name)
                self.assertEqual(
                    can_read(path, "sources", "NEXRADReader", session), name == "radar"
                )

    def test_fields_by_their_short_names_and_a_wrong_name(self):
        radar = pv.NEXRADReader(FileNames=[simulate(CELL)], **NEAR_CELL)
        radar.Fields = ["REF", "vel"]
        arrays = output(radar).GetPointData()
        names = [arrays.GetArrayName(i) for i in range(arrays.GetNumberOfArrays())]
        self.assertEqual(names, ["Reflectivity", "Velocity"])
        with self.says('"Rain"', "Reflectivity, Velocity"):
            radar.Fields = ["Rain"]
            radar.UpdatePipeline()
        with self.says('"Snow"'):
            pv.NEXRADReader(FileNames=[simulate(CELL)], Fields=["Snow"]).UpdatePipeline()
        radar = pv.NEXRADReader(FileNames=[simulate(CELL)], Fields=["ZDR"], **NEAR_CELL)
        self.assertEqual(output(radar).GetPointData().GetArrayName(0), "DifferentialReflectivity")

    def test_a_bad_file_is_named_and_draws_nothing(self):
        (SCRATCH / "empty").touch()
        (SCRATCH / "words").write_text("no radar here")
        for name, cause in (
            ("missing", "No such file"),
            ("empty", "is empty"),
            ("words", "not a NEXRAD"),
        ):
            with self.says(str(SCRATCH / name), cause):
                radar = pv.NEXRADReader(FileNames=[str(SCRATCH / name)])
                pv.Show(radar)
                self.assertEqual(self.shot().max(), 0)
            with self.assertRaisesRegex(RuntimeError, name):
                pv.OpenDataFile(str(SCRATCH / name))

    def test_a_file_without_a_site_works_once_it_is_given_one(self):
        with self.says("names no radar site", "Site property"):
            radar = pv.OpenDataFile(real("level2/legacy/example_nexrad_archive_msg1.bz2"))
            self.assertEqual(output(radar).GetNumberOfPoints(), 0)
        radar.Site = "KLOT"
        self.assertEqual(text(output(radar), "Site"), "KLOT")
        self.assertGreater(values(output(radar), "Reflectivity").max(), 0)

    def test_impossible_settings_are_errors(self):
        radar = pv.OpenDataFile(simulate(CELL))
        for name, wrong, cause in (
            ("GridSpacing", 0.001, "limit"),
            ("GridSpacing", -1, "positive"),
            ("VerticalExaggeration", 0, "VerticalExaggeration"),
            ("RegionOfInterest", [5, 1, 0, 9], "region is empty"),
            ("Interval", -3, "interval"),
        ):
            with self.says(cause):
                setattr(radar, name, wrong)
                self.assertEqual(output(radar).GetNumberOfPoints(), 0)
            radar.GetProperty(name).SMProperty.ResetToXMLDefaults()
            radar.UpdateVTKObjects()
        self.assertGreater(output(radar).GetNumberOfPoints(), 0)

    def test_progress_is_shown_and_can_abort(self):
        radar = pv.OpenDataFile(simulate(CELL), CacheSize=0, GridSpacing=4)
        reader, stages = radar.GetClientSideObject(), []

        def note(*_):
            stages.append(reader.GetProgressText())
            reader.SetAbortExecute(stages.count("Gridding") == 2)

        reader.AddObserver("ProgressEvent", note)
        self.assertEqual(output(radar).GetPointData().GetNumberOfArrays(), 0)
        self.assertIn("Reading", stages)
        radar.GridSpacing = 3
        self.assertGreater(values(output(radar), "Reflectivity").max(), 45)

    def test_a_second_opening_comes_from_the_cache_until_the_file_changes(self):
        path = str(SCRATCH / "changing")

        def open_again():
            radar, stages = pv.OpenDataFile(path, **NEAR_CELL), set()
            reader = radar.GetClientSideObject()
            reader.AddObserver("ProgressEvent", lambda *_: stages.add(reader.GetProgressText()))
            return values(output(radar), "Reflectivity").max(), "Gridding" in stages

        shutil.copy(simulate(CELL), path)
        self.assertEqual([open_again(), open_again()], [(55, True), (55, False)])
        shutil.copy(simulate(CELL.replace("40,25", "-40,25")), path)
        self.assertEqual(open_again(), (-32.5, True))


class Outputs(ViewTest):
    def test_the_image_is_bounded_and_follows_its_properties(self):
        radar = pv.OpenDataFile(simulate(CELL))
        self.assertLessEqual(output(radar).GetNumberOfPoints(), 2**25)
        self.assertEqual(output(radar).GetSpacing(), (1, 1, 4))
        radar.RegionOfInterest = [30, 50, 20, 30]
        radar.VerticalExaggeration = 2
        self.assertEqual(output(radar).GetSpacing(), (0.25, 0.25, 0.5))
        self.assertEqual(output(radar).GetBounds(), (30, 50, 20, 30, 0, 40))
        data = values(output(radar), "Reflectivity")
        self.assertEqual(radar.PointData["Reflectivity"].GetRange(), (data.min(), data.max()))

    def test_moments_are_chosen_in_the_array_list(self):
        radar = pv.OpenDataFile(simulate(CELL), **NEAR_CELL)
        self.assertEqual((len(radar.Fields.Available), list(radar.Fields)), (10, ["Reflectivity"]))
        radar.Fields = ["Velocity", "CorrelationCoefficient"]
        image = output(radar)
        self.assertEqual(sorted(radar.PointData.keys()), ["CorrelationCoefficient", "Velocity"])
        self.assertTrue(np.isnan(values(image, "Velocity")).any())
        self.assert_close(np.nanmax(values(image, "CorrelationCoefficient")), 0.995, 0.003)
        self.assertEqual(
            [text(block, "Kind") for block in blocks(radar)], ["surveillance", "Doppler"]
        )
        old = pv.OpenDataFile(simulate("--format legacy --cuts 2 --range 9"))
        derived = ["DealiasedVelocity", "StormRelativeVelocity", "AzimuthalShear"]
        self.assertEqual(
            old.Fields.Available, ["Reflectivity", "Velocity", "SpectrumWidth", *derived]
        )

    def test_site_pattern_and_time_are_ready_for_annotation(self):
        radar = pv.OpenDataFile(simulate(CELL), **NEAR_CELL)
        found = [text(output(radar), name) for name in ("Site", "VCP", "Time")]
        self.assertEqual(found, ["KTLX", "21", "2024-05-06T22:00:00.000Z"])
        label = pv.AnnotateAttributeData(radar, SelectInputArray=["FIELD", "Label"], Prefix="")
        shown = output(label).GetValue(0, 0).ToString()
        self.assertEqual(shown, "KTLX 2024-05-06 22:00:00 UTC (simulated)")

    def test_a_sweep_is_a_cone_in_its_true_place(self):
        radar = pv.OpenDataFile(simulate(CELL + " --sails"), **NEAR_CELL)
        self.assertEqual([text(block, "Elevation") for block in blocks(radar)], ["0.5"])
        radar.Sweeps = "Elevation Range"
        radar.SweepElevationRange = [4, 5]
        (cone,) = blocks(radar)
        self.assertEqual(
            (cone.GetClassName(), cone.GetExtent()[2:]), ("vtkStructuredGrid", (0, 360, 0, 0))
        )
        points = vtk_to_numpy(cone.GetPoints().GetData()).reshape(361, -1, 3)
        slant, radius = 2 + 0.25 * np.arange(points.shape[1]), 4 / 3 * 6371
        height = (
            np.sqrt(slant**2 + radius**2 + 2 * slant * radius * np.sin(np.radians(4.3))) - radius
        )
        self.assert_close(points[77, :, 2], 4 * (0.3895 + height), 0.005)
        ground = radius * np.arcsin(slant * np.cos(np.radians(4.3)) / (radius + height))
        self.assert_close(np.hypot(points[90, :, 0], points[90, :, 1]), ground, 0.01)
        core = values(cone, "Reflectivity").reshape(360, -1) > 45
        centres = (points[:-1, :-1] + points[1:, 1:]) / 2
        self.assert_close(centres[core].mean(axis=0)[:2], (40, 25), 0.25)
        radar.Sweeps = "All"
        names = [output(radar, 1).GetMetaData(i).Get(output(radar, 1).NAME()) for i in (1, 4, 8)]
        self.assertEqual(
            [name.removesuffix(" UTC (simulated)") for name in names],
            [
                "KTLX 0.50 deg Doppler 2024-05-06 22:00:31",
                "KTLX 2.40 deg combined 2024-05-06 22:02:04",
                "KTLX 0.50 deg SAILS surveillance 2024-05-06 22:04:08",
            ],
        )

    def test_a_missing_sector_stays_empty(self):
        with self.says("unfinished"):
            (cone,) = blocks(
                pv.OpenDataFile(real("level2/chunks/Level2_KLBB_single_chunk"), GridSpacing=9)
            )
        rim = vtk_to_numpy(cone.GetPoints().GetData()).reshape(122, -1, 3)[:, 100]
        turns = np.diff(np.unwrap(np.arctan2(rim[:, 0], rim[:, 1])))
        gap = np.abs(np.degrees(turns) - 0.5) > 0.15
        empty = np.isnan(values(cone, "Reflectivity").reshape(121, -1)).all(axis=1)
        self.assertEqual((gap.sum(), list(gap)), (1, list(empty)))

    def test_sites_are_labelled_points(self):
        radar = pv.OpenDataFile(
            simulate("--site KTLX --site KINX --cuts 1 --range 9"), GridSpacing=9
        )
        sites = output(radar, 2)
        names = sites.GetPointData().GetAbstractArray("Site")
        self.assertEqual(
            [names.GetValue(i) for i in range(sites.GetNumberOfCells())], ["KINX", "KTLX"]
        )
        self.assert_close(
            np.subtract(sites.GetPoint(0), sites.GetPoint(1)), (155, 93.4, -0.65), 0.3
        )
        self.assertEqual(len(blocks(radar)), 2)


class Filters(ViewTest):
    def test_stock_filters_and_writers(self):
        radar = pv.OpenDataFile(simulate(CELL), **NEAR_CELL)
        cut = pv.Slice(radar)
        cut.SliceType.Origin, cut.SliceType.Normal = [0, 0, 8], [0, 0, 1]
        self.assertEqual(values(output(cut), "Reflectivity").max(), 55)
        contour = pv.Contour(radar, ContourBy="Reflectivity", Isosurfaces=[25])
        self.assert_close(output(contour).GetBounds()[:4], (34, 46, 19, 31), 0.2)
        core = pv.Threshold(radar, Scalars="Reflectivity", LowerThreshold=47.5, UpperThreshold=99)
        self.assert_close(output(core).GetBounds()[:4], (37, 43, 22, 28), 0.5)
        power = pv.Calculator(radar, Function="10^(Reflectivity/10)")
        self.assert_close(values(output(power), "Result").max(), 10**5.5, 1)
        for name, options in (("grid.vti", {"DataMode": "Binary"}), ("grid.vtk", {})):
            pv.SaveData(str(SCRATCH / name), radar, **options)
            again = output(pv.OpenDataFile(str(SCRATCH / name)))
            np.testing.assert_array_equal(
                values(again, "Reflectivity"), values(output(radar), "Reflectivity")
            )
            self.assertEqual(text(again, "Site"), "KTLX")


main()
