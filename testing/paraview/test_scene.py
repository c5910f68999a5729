"""Frames, the map, georeferenced data, mesocyclones, clipping and a second field."""

import json
import math
import os
import shutil
import struct
from pathlib import Path

import numpy as np
from support import (
    CELL,
    SCRATCH,
    ViewTest,
    centre_of,
    main,
    output,
    pv,
    real,
    simulate,
    text,
    values,
    vtk_to_numpy,
)

HAS_GDAL = hasattr(pv, "GDALRasterReader")
KTLX = (35.333361, -97.277761)
OWN_MAP = Path(os.environ["SQUALL"]).parents[1] / "share/squall/map"
SHAPES = (OWN_MAP if OWN_MAP.exists() else Path("/usr/share/magics")) / "10m"


def on_globe(latitude, longitude, rise_km):
    """By spherical trigonometry about the radar."""
    a, b, turn = math.radians(KTLX[0]), math.radians(latitude), math.radians(longitude - KTLX[1])
    east = math.cos(b) * math.sin(turn)
    north = math.cos(a) * math.sin(b) - math.sin(a) * math.cos(b) * math.cos(turn)
    up = math.sin(a) * math.sin(b) + math.cos(a) * math.cos(b) * math.cos(turn)
    return np.array([east, north, up]) * (6371 + rise_km) - [0, 0, 6371]


def points_of(data):
    return vtk_to_numpy(data.GetPoints().GetData())


def netcdf(axes, field):
    """A classic NetCDF file of floats: coordinates, and "T" over them all."""

    def name(word):
        return struct.pack(">i", len(word)) + word.encode() + bytes(-len(word) % 4)

    variables = [(key, [i], axis) for i, (key, axis) in enumerate(axes.items())]
    variables.append(("T", range(len(axes)), field))
    head = b"CDF\1" + struct.pack(">iii", 0, 10, len(axes))
    head += b"".join(name(key) + struct.pack(">i", len(axis)) for key, axis in axes.items())
    head += struct.pack(">iiii", 0, 0, 11, len(variables))
    body = b""
    for key, over, numbers in variables:
        head += name(key) + struct.pack(f">i{len(over)}i", len(over), *over)
        head += struct.pack(">iiiii", 0, 0, 5, 4 * np.size(numbers), 1024 + len(body))
        body += np.asarray(numbers, ">f4").tobytes()
    return head.ljust(1024, b"\0") + body


class Frames(ViewTest):
    def test_one_place_is_one_pixel_in_every_form_and_both_frames(self):
        # 180 km out, where the globe has fallen away by 2.5 km.
        path = simulate("--vcp 21 --range 215 --cell 150,100")
        radar = pv.OpenDataFile(
            path, GridSpacing=1, RegionOfInterest=[120, 180, 70, 130], Sweeps="All"
        )
        self.centres = {}
        for frame in ("Map", "Globe"):
            radar.Frame = frame
            cone = next(
                c for c in blocks(output(radar, 1)) if text(c, "Label").startswith("KTLX 2.4")
            )
            cell = int(np.nanargmax(values(cone, "Reflectivity")))
            gate = points_of(cone.GetCell(cell)).mean(axis=0)
            if frame == "Map":
                place = self.place_of(gate)
            marker = pv.Georeference(
                Input=pv.PointSource(Center=place, NumberOfPoints=1), Radar=radar
            )
            placed = points_of(output(marker))[0]
            self.assert_close(placed, gate, 0.05)
            if frame == "Globe":
                self.assert_close(placed, on_globe(place[1], place[0], 4e-3 * place[2]), 0.01)
            self.check_pictures(radar, placed, frame)

    def place_of(self, gate):
        """The inverse of Mercator, true to scale on WGS 84 at the radar."""
        phi, e2 = math.radians(KTLX[0]), 0.00669438
        w2 = 1 - e2 * math.sin(phi) ** 2
        across = 6378.137 * math.cos(phi) / math.sqrt(w2)
        y = math.asinh(math.tan(phi)) + gate[1] / (across * (1 - e2) / w2)
        return [
            KTLX[1] + math.degrees(gate[0] / across),
            math.degrees(math.atan(math.sinh(y))),
            250 * gate[2],
        ]

    def check_pictures(self, radar, placed, frame):
        """The storm lies alike round that point in each representation, and in each frame."""
        up = np.array([0, 0, 1.0]) if frame == "Map" else (placed + [0, 0, 6371]) / 6380
        east = np.cross(
            [0, 1, 0] if frame == "Map" else [0, math.cos(0.6167), math.sin(0.6167)], up
        )
        north = np.cross(up, east / np.linalg.norm(east))
        self.look(placed - 300 * north, placed, up)
        self.view.CameraParallelProjection, self.view.CameraParallelScale = 1, 80
        display = pv.Show(radar, self.view)
        for kind in ("Squall Volume", "Squall Hybrid", "Squall Splats", "Volume"):
            display.SetRepresentationType(kind)
            centre = centre_of(self.shot())
            self.assert_close(
                centre, self.centres.setdefault(kind, centre), 4 if kind == "Volume" else 1
            )  # its voxels are 8 high
        self.assert_close(self.centres["Volume"][0], self.centres["Squall Volume"][0], 0.5)


def blocks(tree):
    return [tree.GetBlock(i) for i in range(tree.GetNumberOfBlocks())]


class Land(ViewTest):
    def setUp(self):
        super().setUp()
        self.radar = pv.OpenDataFile(simulate(CELL), GridSpacing=8)

    def labels(self, land):
        texts = output(land).GetFieldData().GetAbstractArray("LabelText")
        places = vtk_to_numpy(output(land).GetFieldData().GetArray("LabelPosition"))
        return {texts.GetValue(i): places[i] for i in range(texts.GetNumberOfValues())}

    def test_the_map_has_its_cities_borders_and_rings_in_their_places(self):
        self.radar.Frame = "Globe"
        land = pv.SquallMap(Input=self.radar)
        labels = self.labels(land)
        self.assert_close(labels["Tulsa"], on_globe(36.12, -95.93, 1.56), 6)
        self.assert_close(np.linalg.norm(labels["100 km"] - labels["KTLX"]), 100, 0.4)
        self.assert_close(labels["10 km"], [0, 0, 40], 0.01)
        border = on_globe(37, -98, 1.56)  # of Kansas
        self.assertLess(np.linalg.norm(points_of(output(land)) - border, axis=1).min(), 15)
        pv.Show(self.radar, self.view)
        pv.Show(land, self.view)
        self.look((0, -500, 330))
        self.assert_baseline("map")

    def test_without_the_shapefiles_or_with_damaged_ones_the_rest_still_shows(self):
        for ending in ("shp", "shx"):
            name = f"ne_10m_admin_1_states_provinces_lines.{ending}"
            (SCRATCH / name).write_bytes((SHAPES / name).read_bytes()[:3000])
        for file in SHAPES.glob("ne_10m_populated_places_simple.sh?"):
            shutil.copy(file, SCRATCH)
        land = pv.SquallMap(Input=self.radar, NaturalEarthFolder=str(SCRATCH))
        with self.says(
            "lines.shp: it is damaged",
            "simple.shp: it is damaged",
            "no Natural Earth shapefile of coasts",
        ):
            self.assertLessEqual({"100 km", "36°N", "KTLX"}, set(self.labels(land)))
        with self.says("must be an output of the NEXRAD Reader"):
            pv.SquallMap(Input=pv.Sphere()).UpdatePipeline()

    def test_a_polygon_a_model_and_what_is_not_in_degrees(self):
        self.radar.Frame = "Globe"
        ring = [[-98, 35], [-97, 35], [-97, 36], [-98, 35]]
        (SCRATCH / "w.geojson").write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
        warning = output(
            pv.Georeference(Input=pv.OpenDataFile(str(SCRATCH / "w.geojson")), Radar=self.radar)
        )
        warning = warning.GetBlock(0) if HAS_GDAL else warning
        self.assert_close(points_of(warning)[2], on_globe(36, -97, 0), 1e-3)

        axes = {"height": [0, 1, 5], "lat": [34, 36], "lon": [262, 263, 264, 265]}
        (SCRATCH / "m.nc").write_bytes(netcdf(axes, np.arange(24)))
        model = pv.NetCDFReader(FileName=[str(SCRATCH / "m.nc")], SphericalCoordinates=0)
        placed = output(pv.Georeference(Input=model, Radar=self.radar, MetresPerUnit=1000))
        self.assertEqual((placed.GetNumberOfCells(), values(placed, "T")[23]), (6, 23))
        self.assert_close(points_of(placed)[23], on_globe(36, -95, 20), 1e-3)
        with self.says("is no longitude and latitude"):
            pv.Georeference(
                Input=pv.Sphere(Center=[5e5, 4e6, 0]), Radar=self.radar
            ).UpdatePipeline()

    def test_terrain_hides_the_echo_behind_it(self):
        if HAS_GDAL:
            heights = pv.GDALRasterReader(FileName=[real("geo/etopo20_conus.tif")])
        else:
            heights = pv.SquallTerrainReader(FileName=real("geo/etopo20_conus.tif"))
        name = (heights.CellData.keys() or heights.PointData.keys())[0]
        land = pv.Georeference(Input=heights, Radar=self.radar, HeightArray=name)
        places = points_of(output(land))
        here = places[np.hypot(places[:, 0], places[:, 1]).argmin()]
        self.assert_close(here[2], 4 * 0.36, 0.25)
        self.assertTrue(-1100 < places[places[:, 2].argmax()][0] < -650, "the Rockies lie west")
        pv.Show(self.radar, self.view)
        self.look((40, -60, -60), (40, 25, 20))
        self.assertGreater(self.shot().max(), 150)
        pv.ColorBy(pv.Show(land, self.view, Ambient=0, Diffuse=0), None)
        self.assertEqual(self.shot().max(), 0)


class Cutaways(ViewTest):
    def test_clips_and_a_second_field_act_on_every_representation_and_are_saved(self):
        radar = pv.OpenDataFile(
            simulate(CELL), GridSpacing=8, Fields=["Reflectivity", "DealiasedVelocity"]
        )
        display = pv.Show(radar, self.view)
        self.look_down()
        display.SquallClipPlane = "Plane"
        display.SquallClipPlane.Origin, display.SquallClipPlane.Normal = [42, 0, 0], [1, 0, 0]
        display.SquallClipBox = "Box"
        display.SquallClipBox.Position, display.SquallClipBox.Length = [0, 24, 0], [100, 50, 99]
        for kind in ("Squall Splats", "Squall Hybrid", "Squall Volume"):
            display.SetRepresentationType(kind)
            rows, columns = np.nonzero(self.shot().max(axis=2) > 60)
            self.assert_close([columns.max() + 1, rows.max() + 1], [240 + 84, 160 - 48], 2)

        display.SquallClipPlane = display.SquallClipBox = "None"
        display.SquallOpacityArray, display.SquallOpacityRange = "Reflectivity", [45, 100]
        display.SetScalarColoring("DealiasedVelocity", 0)
        pictures = []
        for kind in ("Squall Splats", "Squall Hybrid", "Squall Volume"):
            display.SetRepresentationType(kind)
            pictures.append(self.shot())
            self.assert_close(centre_of(pictures[-1]), (80, 50), 6)
            self.assertLess((pictures[-1].max(axis=2) > 40).sum(), 1200, "only the core shows")
            self.assertLess(pictures[-1][..., 0].max(), 190, "50 dBZ is a full red")
        pv.SaveState(str(SCRATCH / "cut.pvsm"))
        pv.ResetSession()
        pv.LoadState(str(SCRATCH / "cut.pvsm"))
        self.view = pv.GetRenderViews()[0]
        self.assert_close(self.shot(), pictures[-1], 1)

    def test_the_opacity_slider_multiplies_the_opacity_function(self):
        radar = pv.OpenDataFile(simulate(CELL), GridSpacing=4)
        radar.Fields = ["Reflectivity", "SpectrumWidth"]
        display = pv.Show(radar, self.view)
        self.look((40, -60, 40), (40, 25, 15))
        function = pv.GetOpacityTransferFunction("Reflectivity")
        for colour, other in (("Reflectivity", "None"), ("SpectrumWidth", "Reflectivity")):
            display.SetScalarColoring(colour, 0)
            display.SquallOpacityArray = other
            for kind in ("Squall Splats", "Squall Hybrid", "Squall Volume"):
                display.SetRepresentationType(kind)
                pictures = []
                for slider, peak in ((1, 0.8), (0.125, 0.8), (1, 0.1)):
                    display.Opacity = slider
                    function.Points = [0, 0, 0.5, 0, 60, peak, 0.5, 0]
                    pictures.append(self.shot())
                self.assertLess(pictures[1].sum(), 0.8 * pictures[0].sum(), kind)
                self.assert_close(pictures[1], pictures[2], 1)

    def test_the_moore_mesocyclone_has_its_rings_and_its_row(self):
        radar = pv.OpenDataFile(
            real("level2/storms/KTLX19990503_235621.gz"), Site="KTLX", GridSpacing=8
        )
        found = pv.Mesocyclones(Input=radar, LeastRotation=25)
        table = output(found, 1)
        self.assertEqual(table.GetNumberOfRows(), 1)
        self.assert_close(table.GetValueByName(0, "Longitude").ToDouble(), -97.686, 0.03)
        rings = points_of(output(found))
        self.assert_close(rings[rings[:, 2] < 4].mean(axis=0)[:2], [-37.2, -10.4], 3)
        self.assertGreater(rings[:, 2].max(), 4 * 8)


main()
