"""The readers of GeoJSON and of terrain. GDAL, through rasterio, writes the terrain."""

import json
import os
import subprocess

import numpy as np
from support import SCRATCH, ViewTest, main, output, pv, real, values, vtk_to_numpy

RING = [[-98, 35], [-97, 35], [-97, 36.5], [-98, 35]]
HEIGHTS = np.arange(37 * 50).reshape(37, 50) % 120
WRITE = """
import json, sys, numpy as np, rasterio
path, options = sys.argv[1], json.loads(sys.argv[2])
tags, heights = options.pop("tags", {}), np.arange(37 * 50).reshape(37, 50) % 120
options = {"count": 1, "crs": "EPSG:4326", "dtype": "int16", **options}
place = rasterio.Affine(0.5, 0, -110, 0, -0.25, 40)
with rasterio.open(path, "w", "GTiff", 50, 37, transform=place, **options) as file:
    file.update_tags(**tags)
    file.write(np.stack([heights + band for band in range(file.count)]).astype(options["dtype"]))
"""


def terrain(**options):
    path = SCRATCH / "terrain.tif"
    python = os.environ["SQUALL_TEST_PYTHON"]
    subprocess.run([python, "-I", "-c", WRITE, path, json.dumps(options)], check=True)
    return path


def read_terrain(path):
    return output(pv.SquallTerrainReader(FileName=str(path)))


def read_outlines(text):
    (SCRATCH / "a.geojson").write_text(text)
    return output(pv.SquallGeoJSONReader(FileName=str(SCRATCH / "a.geojson")))


class Outlines(ViewTest):
    def test_each_kind_of_geometry(self):
        geometries = [
            {"type": "Point", "coordinates": [-97, 35, 400]},
            None,
            {"type": "MultiPolygon", "coordinates": [[RING, RING], [RING]]},
            {
                "type": "GeometryCollection",
                "geometries": [
                    {"type": "MultiPoint", "coordinates": RING[:2]},
                    {"type": "LineString", "coordinates": RING[:3]},
                ],
            },
        ]
        features = [{"type": "Feature", "geometry": geometry} for geometry in geometries]
        text = json.dumps({"type": "FeatureCollection", "features": features}, indent=1)
        found = read_outlines("\ufeff" + text.replace("\n", "\r\n"))
        self.assertEqual((found.GetNumberOfVerts(), found.GetNumberOfLines()), (3, 4))
        places = vtk_to_numpy(found.GetPoints().GetData())
        self.assert_close(places[:, :2], [[-97, 35], *RING * 3, *RING[:2], *RING[:3]], 0)
        self.assertEqual(list(places[:2, 2]), [400, 0])
        self.assertEqual(list(values(found, "Feature")), [0] + [2] * 12 + [3] * 5)

    def test_what_is_not_geojson_is_refused(self):
        for text, cause in (
            ("", "line 1"),
            ('{"type": "Polygon", "coordinates": [[[-98, 3', "line 1"),
            ("[1, 2]", "not GeoJSON"),
            ('{"type": "Topology"}', "no geometry, feature or collection"),
            (json.dumps({"type": "Polygon", "coordinates": RING}), "not two or three numbers"),
            ('{"type": "Point", "coordinates": [35, -97]}', "a longitude and then a latitude"),
        ):
            with self.subTest(text), self.says("a.geojson: ", cause):
                self.assertEqual(read_outlines(text).GetNumberOfPoints(), 0)

    def test_the_states(self):
        path = real("geo/states_50m.geojson")
        with open(path) as file:
            count = len(json.load(file)["features"])
        found = output(pv.SquallGeoJSONReader(FileName=path))
        self.assertEqual(len(set(values(found, "Feature"))), count)


class Terrain(ViewTest):
    def test_each_layout_gives_the_same_heights_at_the_centres_of_the_pixels(self):
        for options in (
            {"blockysize": 8},
            {"dtype": "uint8", "count": 3, "interleave": "pixel"},
            {
                "dtype": "float32",
                "tiled": True,
                "blockxsize": 16,
                "blockysize": 16,
                "compress": "lzw",
            },
            {"dtype": "float64", "count": 2, "interleave": "band", "endianness": "big"},
            {"dtype": "int32", "bigtiff": "yes", "tags": {"AREA_OR_POINT": "Point"}},
        ):
            with self.subTest(options):
                image = read_terrain(terrain(**options))
                self.assert_close(values(image, "Height").reshape(37, 50)[::-1], HEIGHTS, 0)
                self.assert_close(image.GetBounds()[:4], [-109.75, -85.25, 30.875, 39.875], 1e-9)

    def test_voids_are_at_sea_level_with_a_note(self):
        with self.says(f"{(HEIGHTS == 7).sum()} pixels have no data"):
            heights = values(read_terrain(terrain(nodata=7)), "Height").reshape(37, 50)[::-1]
        self.assert_close(heights, np.where(HEIGHTS == 7, 0, HEIGHTS), 0)

    def test_a_projected_or_a_cut_file_is_refused(self):
        with self.says("terrain.tif: it is no grid of longitude and latitude"):
            self.assertEqual(read_terrain(terrain(crs="EPSG:32614")).GetNumberOfPoints(), 0)
        path = terrain()
        path.write_bytes(path.read_bytes()[:2000])
        with self.says("terrain.tif: cannot read"):
            self.assertEqual(read_terrain(path).GetNumberOfPoints(), 0)


main()
