"""ODIM_H5 and CfRadial in the reader, and the two filters of wind."""

import os
import subprocess

import numpy as np
from support import SCRATCH, ViewTest, main, pv, real, simulate
from vtkmodules.util.numpy_support import vtk_to_numpy

PAIR = "--updraft --site KDTX --site TDTW --range 110"
KHTX = "cfradial/huntsville/cfrad.20080411_182140.206_to_20080411_182632.190_KHTX_SUR.nc"
RHI = "cfradial/cfrad.20211011_223602.712_to_20211011_223612.091_DOW8_RHI.nc"


def fetch(source, port=0):
    source.UpdatePipeline()
    return source.GetClientSideObject().GetOutputDataObject(port)


class Formats(ViewTest):
    def test_it_claims_radar_files_and_no_others(self):
        other = str(SCRATCH / "other.nc")
        subprocess.run(
            [os.environ["SQUALL"], "export", simulate(PAIR), "--spacing", "20", "-o", other],
            check=True,
        )
        session = pv.servermanager.ActiveConnection.Session

        def claims(path):
            return pv.servermanager.vtkSMReaderFactory.CanReadFile(
                path, "sources", "NEXRADReader", session
            )

        for name in KHTX, RHI, "odim/knmi_polar_volume.h5", "odim/avesnes":
            self.assertTrue(claims(real(name)), name)
        for path in other, real("odim/belgium.comp.hdf"):
            self.assertFalse(claims(path), path)
        self.assertEqual(
            pv.OpenDataFile(real("odim/belgium/behel.pvol.hdf")).GetXMLName(), "NEXRADReader"
        )

    def test_variables_are_offered_and_chosen_beside_paraviews_own_netcdf(self):
        radar = pv.NEXRADReader(FileNames=[real(KHTX)], GridSpacing=4)
        self.assertEqual(radar.Fields.Available[-2:], ["VR", "DBZ"])
        radar.Fields, radar.Variables = ["Velocity", "VR"], "Velocity=VR"
        own = pv.NetCDFReader(FileName=[real(KHTX)])
        data = fetch(radar).GetPointData()
        self.assertGreater(len(own.Dimensions.Available), 0)
        chosen, named = (vtk_to_numpy(data.GetArray(name)) for name in ("Velocity", "VR"))
        both = (np.abs(chosen) < 99) & (np.abs(named) < 99)
        self.assertGreater(both.sum(), 1000)
        self.assertLess(np.median(np.abs(chosen - named)[both]), 0.3)
        self.assertEqual(list(pv.Show(radar).ColorArrayName), ["POINTS", "Velocity"])

    def test_a_range_height_scan_is_an_upright_sweep_and_splats(self):
        radar = pv.NEXRADReader(FileNames=[real(RHI)], VerticalExaggeration=1)
        west, east, south, north, low, high = fetch(radar, 1).GetBlock(0).GetBounds()
        # It points 184 degrees from north for 118.7 km, and up to 70 degrees.
        self.assert_close([west, east, south, north, high], [-8.6, 0, -118.5, 0, 112], 1.5)
        pv.Show(radar).SetRepresentationType("Squall Splats")
        self.look((-60, -30, 6), (-2, -30, 6))
        picture = self.shot().astype(int)
        self.assertGreater((np.ptp(picture[..., :3], axis=2) > 60).sum(), 2000)


class Winds(ViewTest):
    def test_streamlines_rise_through_the_updraft(self):
        radar = pv.NEXRADReader(FileNames=[simulate(PAIR)], GridSpacing=8)
        winds = pv.Winds(Input=radar, Region=[-55, -15, -35, 5])
        data = fetch(winds).GetPointData()
        updraft, vector = (vtk_to_numpy(data.GetArray(name)) for name in ("Updraft", "Wind"))
        self.assert_close(updraft.max(), 26, 5)
        self.assert_close(vector[:, 2], 4 * updraft, 0.2)
        self.assertEqual(data.GetArray("WindState").GetRange(), (2, 2))
        lines = pv.StreamTracer(Input=winds, Vectors="Wind", MaximumStreamlineLength=200)
        lines.SeedType.Point1, lines.SeedType.Point2 = [-37, -14, 12], [-31, -12, 12]
        self.assertGreater(fetch(lines).GetBounds()[5], 4 * 9)
        count = data.GetNumberOfTuples()
        winds.KeepWeak = 1
        self.assertGreater(fetch(winds).GetNumberOfPoints(), count)

    def test_one_radar_says_why_it_gives_no_wind_and_gives_a_hodograph(self):
        radar = pv.NEXRADReader(FileNames=[simulate("--layer --range 90")], GridSpacing=8)
        with self.says("one radar measures only the wind along its beams"):
            self.assertEqual(fetch(pv.Winds(Input=radar)).GetNumberOfPoints(), 0)
        profile = pv.WindProfile(Input=radar)
        table = fetch(profile, 1)
        km, east = (
            vtk_to_numpy(table.GetColumnByName(name)) for name in ("Height", "EastwardWind")
        )
        self.assert_close(east, 1.5 * (km - 5), 1)
        self.view.ViewSize = [1100, 720]
        pv.Show(profile)
        green = np.abs(self.shot()[..., :3].astype(int) - [0x48, 0xD8, 0x60]).sum(axis=2) < 60
        self.assertGreater(green.sum(), 40)


main()
