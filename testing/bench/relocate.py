"""Makes a national test input by relocating real volumes to other sites.

    relocate.py OUT_FOLDER COUNT|all VOLUME...

The volumes are dealt out in turn over the WSR-88D sites, from the middle of the country outwards;
"all" covers every site of the table. The weather is real and its place is not, and the files'
names say so. Every radial is rewritten, since the reader takes the site that most of them state.
"""

import bz2
import math
import os
import re
import struct
import sys
from concurrent.futures import ThreadPoolExecutor
from itertools import cycle
from pathlib import Path

TABLE = Path(__file__).resolve().parents[2] / "reader" / "sites" / "site_table.inc"
HEADER_BYTES = 24  # It ends in the four letters of the site.
Site = tuple[str, float, float, float]


def sites() -> list[Site]:
    rows = re.findall(r'"(\w{4})", (\S+), (\S+), (\S+)\}', TABLE.read_text())
    found = [(name, float(lat), float(lon), float(height)) for name, lat, lon, height in rows]

    def rank(site: Site) -> tuple[bool, float]:
        is_tdwr = site[0][0] == "T" and site[0] != "TJUA"
        return is_tdwr, math.hypot(site[1] - 38, 0.8 * (site[2] + 92))

    return sorted(found, key=rank)


def records_of(volume: bytes) -> list[bytes]:
    """Unpacked, from after the header."""
    records, at = [], HEADER_BYTES
    while at < len(volume):
        end = at + 4 + abs(struct.unpack_from(">i", volume, at)[0])
        records.append(bz2.decompress(volume[at + 4 : end]))
        at = end
    return records


def relocate(original: bytes, site: Site) -> bytes:
    """One record, packed again and with its length."""
    name, latitude, longitude, height = site
    record, at = bytearray(original), 0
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
    return struct.pack(">i", len(packed)) + packed


def write_copies(source: Path, copies: list[tuple[Path, Site]]) -> None:
    volume = source.read_bytes()
    records = records_of(volume)
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        for path, site in copies:
            packed = pool.map(relocate, records, [site] * len(records))
            draft = path.with_name(".draft")
            draft.write_bytes(b"".join([volume[: HEADER_BYTES - 4], site[0].encode(), *packed]))
            draft.rename(path)


def write_all(folder: Path, count: int | None, volumes: list[Path]) -> list[Path]:
    folder.mkdir(parents=True, exist_ok=True)
    copies = [
        (folder / f"{site[0]}_relocated_from_{source.name}", site)
        for site, source in zip(sites()[:count], cycle(volumes))
    ]
    for index, source in enumerate(volumes):
        if missing := [copy for copy in copies[index :: len(volumes)] if not copy[0].exists()]:
            write_copies(source, missing)
    return [path for path, _ in copies]


if __name__ == "__main__":
    if len(sys.argv) < 4:
        sys.exit(__doc__)
    wanted = None if sys.argv[2] == "all" else int(sys.argv[2])
    write_all(Path(sys.argv[1]), wanted, [Path(name) for name in sys.argv[3:]])
