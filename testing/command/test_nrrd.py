"""NRRD as ITK, Slicer and pynrrd write it. SimpleITK says where each sample lies."""

import gzip
import itertools

import nrrd
import numpy as np
import pytest
import SimpleITK as sitk
from command import info, refusal, squall
from stores import bricks

SAMPLES = np.random.default_rng(3).integers(-300, 300, (7, 4, 6, 8)).astype("<i2")  # t, z, y, x
SPACING, ORIGIN = (1, 1.5, 3), (10, -20, 5)


def built(path):
    store = path.with_name(path.name + ".squall")
    squall("build", path, "-o", store)
    volumes = info(store)["volumes"]
    assert info(path)["volumes"] == volumes
    return bricks(store), [(v["size"], v["origin"], v["spacing"]) for v in volumes]


@pytest.fixture
def plain(write):
    """What Squall makes of samples in the order x, y, z and time, along those axes."""

    def make(samples, spacing=SPACING, origin=ORIGIN):
        sizes = " ".join(map(str, samples.shape[::-1]))
        vectors = "({},0,0) (0,{},0) (0,0,{})".format(*spacing) + " none" * (samples.ndim - 3)
        header = f"NRRD0004\ntype: short\ndimension: {samples.ndim}\nsizes: {sizes}\n"
        header += f"endian: little\nencoding: raw\nspace directions: {vectors}\n"
        header += "space origin: ({},{},{})\n\n".format(*origin)
        result = built(write(header.encode() + samples.tobytes(), "plain.nrrd"))
        assert result[1][0] == (list(samples.shape[:-4:-1]), list(origin), list(spacing))
        return result

    return make


@pytest.mark.parametrize("order", itertools.permutations(range(3)))
@pytest.mark.parametrize("signs", [(1, 1, 1), (-1, 1, -1)])
def test_a_scan_in_any_orientation_lies_where_itk_puts_it(tmp_path, plain, order, signs):
    image = sitk.GetImageFromArray(SAMPLES[0])
    image.SetSpacing(SPACING)
    image.SetOrigin(ORIGIN)
    image.SetDirection((np.eye(3)[:, order] * signs).ravel().tolist())
    sitk.WriteImage(image, tmp_path / "scan.nrrd", useCompression=signs[0] < 0)
    axial = sitk.PermuteAxes(sitk.ReadImage(tmp_path / "scan.nrrd"), np.argsort(order).tolist())
    steps = np.diag(np.reshape(axial.GetDirection(), (3, 3))) * axial.GetSpacing()
    expected = plain(sitk.GetArrayFromImage(axial), steps.tolist(), axial.GetOrigin())
    assert built(tmp_path / "scan.nrrd") == expected


def test_a_series_as_itk_writes_it(tmp_path, plain):
    volumes = [sitk.GetImageFromArray(step) for step in SAMPLES]
    for volume in volumes:
        volume.SetSpacing(SPACING)
        volume.SetOrigin(ORIGIN)
    sitk.WriteImage(sitk.JoinSeries(volumes), tmp_path / "series.nhdr", useCompression=True)
    assert built(tmp_path / "series.nhdr") == plain(SAMPLES)


@pytest.mark.parametrize("kind", ["list", "time", None])
@pytest.mark.parametrize(
    ("position", "encoding"), enumerate(["raw", "gzip", "bzip2", "ascii"]), ids=str
)
def test_time_on_any_axis_as_slicer_and_pynrrd_write_it(tmp_path, plain, position, encoding, kind):
    directions = np.insert(np.diag(SPACING), position, np.nan, axis=0)
    header = {"space": "left-posterior-superior", "space directions": directions}
    header |= {"space origin": ORIGIN, "encoding": encoding, "axis 0 index type": "numeric"}
    if kind:
        header["kinds"] = [*["domain"] * position, kind, *["domain"] * (3 - position)]
    nrrd.write(str(tmp_path / "a.seq.nrrd"), np.moveaxis(SAMPLES.T, 3, position), header)
    assert built(tmp_path / "a.seq.nrrd") == plain(SAMPLES)


def test_a_volume_that_is_reordered_in_many_boxes(tmp_path, plain):
    samples = np.random.default_rng(4).integers(0, 9, (2, 1100, 3, 1300)).astype("<i2")
    directions = [[0, 0, 3], [np.nan] * 3, [0, 1.5, 0], [1, 0, 0]]
    header = {"space directions": directions, "space origin": ORIGIN, "encoding": "raw"}
    nrrd.write(str(tmp_path / "a.nrrd"), samples.transpose(1, 0, 2, 3), header)
    assert built(tmp_path / "a.nrrd") == plain(samples)


HEAD = "NRRD0004\ntype: short\ndimension: 3\nsizes: 8 6 4\nendian: little\n"


@pytest.mark.parametrize(
    "ends",
    [
        "axis mins: 10 -20 5\naxis maxs: 17 -12.5 14",
        "axismaxs: 17 -12.5 14\nspacings: 1 1.5 3",
        "axis mins: 9.5 -20.75 3.5\naxis maxs: 17.5 -11.75 15.5\ncenterings: cell cell cell",
    ],
)
def test_the_ends_of_the_axes_place_the_samples(write, ends):
    path = write(f"{HEAD}encoding: raw\n{ends}\n\n".encode() + SAMPLES[0].tobytes(), "a.nrrd")
    assert built(path)[1] == [([8, 6, 4], list(ORIGIN), list(SPACING))]


@pytest.mark.parametrize("skip", [-1, 352])
@pytest.mark.parametrize("name", ["scan.nii.gz", "100% crop.raw", "LISTS 1 2 3.gz"])
def test_data_behind_another_formats_header(write, plain, name, skip):
    packed = name.endswith("gz")
    write((gzip.compress if packed else bytes)(bytes(352) + SAMPLES[0].tobytes()), name)
    header = (
        f"{HEAD}encoding: {'gzip' if packed else 'raw'}\nbyte skip: {skip}\ndata file: {name}\n"
    )
    assert built(write(header.encode(), "a.nhdr")) == plain(SAMPLES[0], (1, 1, 1), (0, 0, 0))


def test_what_is_no_scalar_volume_is_refused(tmp_path, write):
    sitk.WriteImage(sitk.GetImageFromArray(SAMPLES[..., :3], isVector=True), tmp_path / "a.nrrd")
    assert "only scalars" in refusal("info", tmp_path / "a.nrrd")
    for rest, cause in (
        ("encoding: raw\nkinds: domain domain RGB-color\n\n", "only scalars"),
        ("encoding: raw\ndata file: slice%03d.raw 1 4 1\n", "a single file"),
        ("encoding: ascii\n\n1 2 40000", "not all numbers of the type"),
        ("encoding: ascii\n\n" + "1 " * 193, "make 384 bytes"),
        ("encoding: bzip2\n\nBZh91AY&SY", "cut short"),
    ):
        assert cause in refusal("info", write((HEAD + rest).encode(), "b.nrrd"))
