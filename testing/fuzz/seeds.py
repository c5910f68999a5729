"""seeds.py SQUALL FOLDER: writes small inputs for each fuzz target, from the simulator's output."""

import bz2
import gzip
import io
import shutil
import struct
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

METADATA_END = 24 + 134 * 2432


def few_radials(volume: bytes) -> list[bytes]:
    """Three radials of each cut, and the last of all."""
    messages, at = [], METADATA_END
    while at < len(volume):
        halfwords, kind = struct.unpack_from(">HxB", volume, at + 12)
        end = at + (12 + 2 * halfwords if kind == 31 else 2432)
        if struct.unpack_from(">H", volume, at + 38)[0] <= 3 or end == len(volume):
            messages.append(volume[at:end])
        at = end
    return messages


def records(*contents: bytes) -> bytes:
    packed = [bz2.compress(content, 1) for content in contents]
    return b"".join(struct.pack(">i", len(stream)) + stream for stream in packed)


def archives(members: dict[str, bytes]) -> tuple[bytes, bytes]:
    as_tar, as_zip = io.BytesIO(), io.BytesIO()
    with tarfile.open(fileobj=as_tar, mode="w") as tar, zipfile.ZipFile(as_zip, "w") as zipped:
        for name, content in members.items():
            info = tarfile.TarInfo(name)
            info.size = len(content)
            tar.addfile(info, io.BytesIO(content))
            zipped.writestr(zipfile.ZipInfo(name), content)
    return as_tar.getvalue(), as_zip.getvalue()


def make_seeds(squall: str, scratch: Path) -> dict[str, list[bytes]]:
    volumes = {}
    for form in ("plain", "legacy"):
        scene = ("--cell", "3,4", "--range", "9", "--vcp", "21", "--cuts", "5", "--format", form)
        subprocess.run([squall, "simulate", "-o", scratch / form, *scene], check=True)
        volumes[form] = (scratch / form).read_bytes()
    header, radials = volumes["plain"][:24], few_radials(volumes["plain"])
    plain = header + b"".join(radials)
    legacy = volumes["legacy"][:24] + b"".join(few_radials(volumes["legacy"])[2:8])
    halves = b"".join(radials[:6]), b"".join(radials[6:])
    tar, zipped = archives({"1-I": records(halves[0]), "2-E": records(halves[1]), "notes": b"hi"})
    wrapped = [gzip.compress(plain, mtime=0), bz2.compress(plain), tar, zipped]
    if shutil.which("compress"):
        wrapped.append(subprocess.check_output(["compress", "-cf"], input=plain))

    (scratch / "few").write_bytes(plain)
    store, hybrid, rounded = (scratch / f"{name}.squall" for name in ("few", "hybrid", "rounded"))
    for rest in ([store], [hybrid, "--hybrid"], [rounded, "--hybrid-size", "0.2"]):
        subprocess.run(
            [squall, "build", scratch / "few", "-o", *rest], check=True, capture_output=True
        )
    text = '\ufeffLatitude;"name";longitude;height_m\r\n41,5;"a;""b""";-88,25;1500\r\n;;;\r\n'
    return {
        "level2": [plain, legacy, header + records(bytes(2432), *halves), *wrapped],
        "bzip2": [
            plain,
            bz2.compress(plain, 1),
            bz2.compress(plain * 20),
            bz2.compress(b"ab" * 999),
        ],
        "nrrd": [
            b"NRRD0004\ntype: short\ndimension: 4\nsizes: 5 6 7 2\nendian: big\nencoding: gz\n"
            b"space directions: (1,0,0) (0,2,0) (0,0,3) none\nspace origin: (1,2,3)\n\n",
            b"NRRD0001\ntype: uchar\ndimension: 2\nsizes: 5 6\nspacings: 1 nan\nencoding: raw\n"
            b"byte skip: -1\naxis mins: 0 4\ncenters: cell cell\ndata file: a.raw\n",
            b"NRRD0004\ntype: uchar\ndimension: 4\nsizes: 2 3 2 2\nencoding: raw\n"
            b"kinds: list space space space\nspace directions: none (0,1,0) (0,0,1) (-1,0,0)\n\n"
            + bytes(range(24)),
            b"NRRD0004\ntype: short\ndimension: 2\nsizes: 3 2\nencoding: ascii\naxis mins: 0 0\n"
            b"axis maxs: 4 4\n\n1 -2 3\n4,5 6\n",
            b"NRRD0004\ntype: uchar\ndimension: 2\nsizes: 3 2\nencoding: bzip2\nbyte skip: -1\n\n"
            + bz2.compress(bytes(9)),
        ],
        "store": [
            *(path.read_bytes() for path in (store, hybrid, rounded)),
            bytes(range(1, 7)),
            b"\0\x90\1",
        ],
        "csv": [
            text.encode(),
            text.encode("utf-16-le"),
            b"sep=,\nlatitude,longitude,height_m\n35.3,-97.2,2e3\n",
            b"A title\n# lat,lon\nLat (deg);lng;alt_ft;value\n35,3;;NA;1\n# note\n",
            b"2021-07-29T12:38:48.773Z",
            b"20240506_220400",
            b"May 20, 2013 3:16 pm -05:00",
        ],
    }


def main(squall: str, folder: Path) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        for target, seeds in make_seeds(squall, Path(scratch)).items():
            (folder / target).mkdir(parents=True, exist_ok=True)
            for index, seed in enumerate(seeds):
                (folder / target / f"seed-{index}").write_bytes(seed)


if __name__ == "__main__":
    main(sys.argv[1], Path(sys.argv[2]))
