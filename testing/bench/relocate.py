"""Makes a national test input by relocating real volumes to other sites.

    relocate.py OUT_FOLDER COUNT|all VOLUME...

The volumes are dealt out in turn over the WSR-88D sites, from the middle of the country outwards;
"all" covers every site of the table. The weather is real and its place is not, and the files'
names say so. Only the header and the first record of radials are rewritten, which is where readers
look for the site.
"""

import bz2
import math
import re
import struct
import sys
from pathlib import Path

TABLE = Path(__file__).resolve().parents[2] / "reader" / "sites" / "site_table.inc"
Site = tuple[str, float, float, float]


def sites() -> list[Site]:
    rows = re.findall(r'"(\w{4})", (\S+), (\S+), (\S+)\}', TABLE.read_text())
    found = [(name, float(lat), float(lon), float(height)) for name, lat, lon, height in rows]

    def rank(site: Site) -> tuple[bool, float]:
        is_tdwr = site[0][0] == "T" and site[0] != "TJUA"
        return is_tdwr, math.hypot(site[1] - 38, 0.8 * (site[2] + 92))

    return sorted(found, key=rank)


def relocate(volume: bytes, site: Site) -> bytes:
    name, latitude, longitude, height = site
    start = 28 + abs(struct.unpack_from(">i", volume, 24)[0])  # past the metadata
    end = start + 4 + abs(struct.unpack_from(">i", volume, start)[0])
    record = bytearray(bz2.decompress(volume[start + 4 : end]))
    at = 0
    while at < len(record):
        halfwords, kind = struct.unpack_from(">HxB", record, at + 12)
        if kind == 31:
            record[at + 28 : at + 32] = name.encode()
            block = at + 28 + struct.unpack_from(">I", record, at + 60)[0]
            struct.pack_into(
                ">ffhH", record, block + 8, latitude, longitude, round(height) - 20, 20
            )
        at += 12 + 2 * halfwords if kind == 31 else 2432
    packed = bz2.compress(record)
    head = volume[:20] + name.encode() + volume[24:start]
    return head + struct.pack(">i", len(packed)) + packed + volume[end:]


def write_all(folder: Path, count: int | None, volumes: list[Path]) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    paths = []
    for index, site in enumerate(sites()[:count]):
        source = volumes[index % len(volumes)]
        paths.append(folder / f"{site[0]}_relocated_from_{source.name}")
        if not paths[-1].exists():
            draft = folder / ".draft"
            draft.write_bytes(relocate(source.read_bytes(), site))
            draft.rename(paths[-1])
    return paths


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    wanted = None if sys.argv[2] == "all" else int(sys.argv[2])
    write_all(Path(sys.argv[1]), wanted, [Path(name) for name in sys.argv[3:]])
