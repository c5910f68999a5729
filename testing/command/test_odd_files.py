"""What real files do that breaks other readers. Each test spoils a simulated volume."""

import gzip
import random
import struct

import pytest
from command import KINX, KTLX, gate, info, is_echo, place, refusal, sample, squall
from level2 import FRAME, Radial, dbz, message, record


def counts(described):
    return [sweep["radials"] for sweep in described["sweeps"]]


def moment(path, name, sweep=0):
    return info(path)["sweeps"][sweep]["moments"][name]


def test_01_message_29_is_skipped_by_its_length(volume, write):
    expected = info(write(volume.plain()))
    payload = bytes(71001) + volume.radials[5] + bytes(3)  # model data that looks like a radial
    model = (
        bytes(12) + struct.pack(">HBBHHII", 65535, 8, 29, 0, 19850, 0, 16 + len(payload)) + payload
    )
    write(volume.header + record(model), "folder/KTLX20240506_220000_V06_MDM")
    volume.radials.insert(700, model)
    path = write(volume.packed(), "folder/KTLX20240506_220000_V06")
    assert info(path) == expected
    assert info(path.parent, warning="skipped 1 file") == expected


@pytest.mark.parametrize("where", [0, 2, 6, 40, -3])
@pytest.mark.parametrize("index", [0, 3])
def test_02_a_damaged_record_costs_only_its_own_radials(volume, write, index, where):
    records = [bytearray(r) for r in volume.records()]
    records[index][where] ^= 0x55
    done = squall("info", write(volume.header + b"".join(records)))
    total = sum(int(line.split()[3]) for line in done.out.splitlines()[3:])
    in_control_word = where in (0, 2)
    assert (done.err == "") == in_control_word
    assert in_control_word or "is damaged. Its radials are lost" in done.err
    spared = in_control_word or index == 0 or where == -3  # the block's own check passes
    assert total == len(volume.radials) - (0 if spared else 120)


def test_02_a_file_that_ends_inside_a_record(volume, write):
    records = volume.records()
    path = write(volume.header + b"".join(records[:8]) + records[8][:-30])
    assert counts(info(path, warning="cut short inside record 9")) == [720, 120]


def test_03_blocks_are_found_by_count_pointer_and_name(volume, write):
    expected = info(write(volume.plain()))
    assert "CFP" in expected["sweeps"][0]["moments"]
    for radial in volume.radials:
        strangers = {"DXYZ": b"DXYZ" + bytes(range(60)), "RNEW": b"RNEW\0\x08ab"}
        radial.set_blocks(dict(reversed({**radial.blocks(), **strangers}.items())), header_size=96)
    assert info(write(volume.plain())) == expected


def test_04_word_size_scale_and_offset_come_from_each_block(volume, write):
    for radial in volume.cut(1):
        radial.set_gates("DZDR", 160, bits=8)
        radial.edit("DZDR", "ff", 20, 16, 128)
    for radial in volume.cut(3):
        radial.set_gates("DZDR", 418 + 32 * 15, bits=16)
    path = write(volume.plain())
    assert [moment(path, "ZDR", sweep)["mean"] for sweep in (0, 2)] == [2, 15]
    assert sample([gate(30, 40, 0.2), gate(30, 40, 1.45)], path, "--field", "ZDR")[0] == 2


def test_05_low_codes_of_cfp_are_no_values(volume, write):
    for radial in volume.cut(1):
        radial.set_gates("DCFP", [*range(8), 8, 18])
    found = moment(write(volume.plain()), "CFP")
    assert (found["valid"], found["mean"], found["max"]) == (2 * 720, 5, 10)


def test_06_short_vol_and_rad_blocks(volume, write):
    expected = info(write(volume.plain()))
    for radial in volume.radials:
        blocks = radial.blocks()
        for name, size in (("RVOL", 44), ("RRAD", 20)):
            blocks[name] = blocks[name][:4] + struct.pack(">H", size) + blocks[name][6:size]
        radial.set_blocks(blocks, header_size=72)
    assert info(write(volume.plain())) == {**expected, "simulated": False}  # its mark is cut off


@pytest.mark.parametrize("form", ["plain", "packed"])
def test_07_trouble_in_metadata_costs_no_radial(volume, write, form):
    expected = info(write(volume.plain()))
    noise = random.Random(7).randbytes(2000)
    sizes = [(2, 3), (5, 65535), (18, 0), (18, 30000), (32, 70), (202, 1208), (31, 4)]
    odd = [message(kind, halfwords, noise) for kind, halfwords in sizes]
    zones = random.Random(15).choices([b"\0\1\0\1\1\xff", b"\0\1\0\0\1\xff", b"\0\1"], k=90000)
    odd += [message(15, 1208, b"".join(zones[i : i + 400])) for i in range(0, 90000, 400)][:60]
    volume.metadata = b"".join(odd) + volume.metadata[: 50 * FRAME + 77]
    volume.radials[300:300] = odd
    assert info(write(getattr(volume, form)())) == expected


def test_08_the_site_comes_from_the_header_the_name_or_the_option(legacy, write):
    def where(*arguments):
        found = info(*arguments)
        return found["site"], found["latitude"], found["longitude"]

    ktlx = ("KTLX", pytest.approx(KTLX[0]), pytest.approx(KTLX[1]))
    kinx = ("KINX", pytest.approx(KINX[0]), pytest.approx(KINX[1]))
    assert where(write(legacy.plain(), "KINX19990503"), "--site", "KLOT") == ktlx
    legacy.header = b"ARCHIVE2.001" + legacy.header[12:20] + bytes(4)
    assert where(write(legacy.plain(), "6500kinx19990503.raw"), "--site", "KLOT") == kinx
    nameless = write(legacy.plain(), "KLOT/backlot")
    assert where(nameless, "--site", "KINX") == kinx
    assert where(nameless) == (None, None, None)
    assert "names no radar site" in refusal("sample", nameless, stdin="latitude,longitude,height_m")
    assert "ZZZZ" in squall("info", nameless, "--site", "ZZZZ", status=2).err


def test_08_a_position_of_zero_is_not_believed(volume, write):
    for radial in volume.radials:
        radial.edit("RVOL", "ff", 8, 0, 0)
    assert info(write(volume.plain()))["latitude"] == pytest.approx(KTLX[0])


def test_09_tdwr(volume, write):
    for radial in volume.radials:
        radial.put("4s", 0, b"TOKC")
        radial.edit("RVOL", "ffhH", 8, 35276, -97510, 399, 399)
        radial.edit("DREF", "hH", 10, 0, 300 if radial.cut == 1 else 150)
        radial.set_gates("DREF", [0] * 100 + [dbz(40)] * 20 + [0] * 80)
    path = write(volume.plain())
    found, site = info(path), (35.276, -97.510, 399)
    assert (found["latitude"], found["longitude"], found["height_m"]) == site
    points = [gate(90, km, 0.5, site) for km in (28, 33)] + [
        gate(90, km, 2.9, site) for km in (13, 16.5)
    ]
    assert sample(points, path) == ["clear", pytest.approx(40, abs=3), "clear", 40]


@pytest.mark.parametrize("metadata", [b"", message(5, 11)])
def test_10_tilts_come_from_the_radials(volume, write, metadata):
    volume.metadata = metadata
    found = info(write(volume.plain()))
    assert [s["elevation"] for s in found["sweeps"]] == pytest.approx(
        [0.5, 0.5, 1.45, 1.45, 2.4, 3.35]
    )
    assert found["vcp"] == 21


def test_11_a_tilt_below_the_horizon(volume, legacy, write):
    for radial in volume.cut(6):
        radial.put("f", 24, 359.8)
        radial.set_gates("DREF", dbz(44))
    for radial in legacy.cut(1):
        radial.put("H", 14, round(359.8 * 32768 / 180))
    assert info(write(legacy.plain()))["sweeps"][0]["elevation"] == pytest.approx(-0.2, abs=0.01)
    path = write(volume.plain())
    assert info(path)["sweeps"][5]["elevation"] == pytest.approx(-0.2, abs=1e-4)
    assert sample([gate(135, 42, -0.5), gate(135, 42, 1.45)], path) == [
        pytest.approx(44, abs=0.3),
        "clear",
    ]


def test_12_status_messages_among_the_radials(volume, write):
    expected = info(write(volume.plain()))
    runs = [volume.radials[i : i + 120] for i in range(0, len(volume.radials), 120)]
    mixed = [message(2, 48) + b"".join([*run[:50], message(2, 68), *run[50:]]) for run in runs]
    assert info(write(volume.header + b"".join(map(record, [volume.metadata, *mixed])))) == expected


def test_13_records_are_found_by_their_control_words(volume, write):
    expected = info(write(volume.plain()))
    # A block lists the bytes that it uses as a row of bits, so these bytes spell the magic number.
    bits = int.from_bytes(b"BZh91AY&SY") << 9 | 1 << 95 | 1
    trick = record(bytes(i for i in range(96) if bits >> 95 - i & 1) * 3)
    assert b"BZh91AY&SY" in trick[10:]
    records = volume.records()
    records[2] = record(b"".join(volume.radials[120:240]), sign=-1)
    records.insert(5, trick)
    assert info(write(volume.header + b"".join(records))) == expected


def test_14_a_missing_cut_and_an_early_end(volume, write):
    volume.radials = volume.cut(1, 2, 5, 6)
    path = write(volume.packed())
    assert [sweep["cut"] for sweep in info(path)["sweeps"]] == [1, 2, 5, 6]
    assert sample([place(12, 20, 1000), place(12, 20, 3500)], path) == [
        pytest.approx(55, abs=1),
        "unknown",
    ]


def test_15_radials_are_placed_by_azimuth(volume, write):
    for radial in volume.radials:
        radial.set_gates("DREF", dbz(10 + radial.azimuth / 9))
    half = [radial for radial in volume.cut(1) if radial.azimuth < 180]
    twice = volume.cut(5) + [Radial(radial) for radial in volume.cut(5)]
    more = volume.cut(6)
    more[-1:-1] = [Radial(radial) for radial in more[:7]]
    for radial in volume.cut(3, 4):
        radial.set_blocks({name: b for name, b in radial.blocks().items() if name[0] == "R"})
    volume.radials = half + volume.cut(3, 4) + twice + more
    path = write(volume.plain())
    found = squall("info", path).out
    assert [line.split()[3] for line in found.splitlines()[3:]] == [
        "360",
        "720",
        "720",
        "720",
        "367",
    ]
    points = [
        gate(90, 40, 0.5),
        gate(270, 40, 0.5),
        gate(183, 40, 0.5),
        gate(270, 40, 2.4),
        gate(45, 40, 3.35),
    ]
    assert sample(points, path) == [20, "unknown", "unknown", 40, 15]


def test_16_chunks_in_any_order_equal_the_file(volume, write):
    expected, chunks = info(write(volume.packed())), volume.chunks()
    names = random.Random(16).sample(range(100), len(chunks))
    paths = [write(chunk, f"set/{name}") for name, chunk in zip(names, chunks, strict=True)]
    assert info(paths[0].parent) == expected
    assert info(*paths[::-1], paths[4]) == expected
    assert counts(info(*paths[:9], warning="unfinished")) == [720, 240]
    assert counts(info(*paths[:3], *paths[4:], warning="120 radials are missing"))[0] == 600


def test_17_the_prefix_of_old_messages_is_not_zero(legacy, write):
    expected = info(write(legacy.plain()))
    for radial in legacy.radials:
        radial[:12] = b"\x00\x00\x09\x80\x00\x00\x09\x80\x1f\x01\x00\x1f"
    assert info(write(gzip.compress(legacy.plain(), 1), "photo.png")) == expected


def test_18_a_pointer_to_a_moment_with_no_gates(legacy, write):
    for radial in legacy.cut(1):
        radial.put("HH", 38, 560, 1480)
    assert list(info(write(legacy.plain()))["sweeps"][0]["moments"]) == ["REF"]


def test_19_gates_are_clamped_to_the_bytes_present(volume, legacy, write):
    expected = info(write(volume.plain()))
    for radial in volume.radials:
        for name in ("DREF", "DPHI", "DCFP"):
            radial.edit(name, "H", 8, 5000)
    assert info(write(volume.plain())) == expected
    for radial in legacy.cut(1):
        radial.put("H", 26, 5000)
    assert moment(write(legacy.plain()), "REF")["gates"] == FRAME - 28 - 100


def test_20_layout_and_nyquist_are_kept_per_sweep_and_moment(legacy, write):
    for radial in legacy.cut(6):
        radial.put("hhHH", 18, 500, -125, 2000, 500)
        radial.put("H", 60, 2150)
    sweeps = info(write(legacy.plain()))["sweeps"][4:]
    layouts = [
        (m["first_gate_m"], m["gate_spacing_m"]) for s in sweeps for m in s["moments"].values()
    ]
    assert layouts == [(0, 1000), (-375, 250), (-375, 250), (500, 2000), (-125, 500), (-125, 500)]
    assert [sweep["nyquist_m_s"] for sweep in sweeps] == [32, 21.5]


def test_21_split_cuts(volume, write):
    for radial in volume.radials:
        radial.set_gates("DREF", dbz(50 if radial.cut in (2, 4) else 20))
        radial.set_gates("DVEL", 129 - 14)
    path = write(volume.plain())
    assert [s["kind"] for s in info(path)["sweeps"]] == 2 * ["surveillance", "Doppler"] + 2 * [
        "combined"
    ]
    assert sample([gate(10, 40, 0.5)], path) == [20]
    assert sample([gate(10, 40, 0.5)], path, "--field", "Velocity") == [-7]


def test_22_repeated_tilts_are_kept_with_their_times(simulate, write):
    content = simulate("--vcp 21 --sails --range 10 --cell 3,3 --format plain").read_bytes()
    unflagged = content[:24] + content[24 + 134 * FRAME :]
    lowest = [s for s in info(write(unflagged))["sweeps"] if s["elevation"] < 1]
    assert [(s["kind"], s["time"][14:19]) for s in lowest] == [
        ("surveillance", "00:00"),
        ("Doppler", "00:31"),
        ("SAILS surveillance", "04:08"),
        ("SAILS Doppler", "04:39"),
    ]


@pytest.mark.parametrize("form", ["bzip2", "legacy"])
def test_23_a_volume_crosses_midnight(simulate, form):
    path = simulate(f"--time 1999-12-31T23:59:30Z --vcp 21 --cuts 2 --range 5 --format {form}")
    times = [sweep["time"] for sweep in info(path)["sweeps"]]
    assert times == ["1999-12-31T23:59:30.000Z", "2000-01-01T00:00:01.000Z"]


def test_23_day_one_is_the_first_of_1970(volume, write):
    for radial in volume.radials:
        radial.put("H", 8, 1)
    assert info(write(volume.plain()))["time"] == "1970-01-01T22:00:00.000Z"


@pytest.mark.parametrize(("field", "name", "value"), [("REF", "DREF", 17), ("VEL", "DVEL", -14.5)])
def test_24_clear_and_range_folded(volume, write, field, name, value):
    for radial in volume.radials:
        radial.set_gates(name, [0] * 50 + [1] * 50 + [100] * 50)
    points = [gate(77, km, 2) for km in (10, 21, 33, 43)]
    assert sample(points, write(volume.plain()), "--field", field) == [
        "clear",
        "unknown",
        value,
        "unknown",
    ]


def test_25_a_second_radar_changes_nothing_beyond_its_beams(volume, write, simulate):
    first = write(volume.plain())
    second = simulate("--site KINX --centre KTLX --cell 60,60 --vcp 21")  # sees clear air there
    low = [
        place(12 + x, 20 + y, 900) for x in range(-7, 8) for y in range(-7, 8)
    ]  # under its beams
    alone = sample(low, first)
    assert sum(map(is_echo, alone)) > 150
    together = sample(low, first, second)
    assert together == [pytest.approx(v, abs=0.02) if is_echo(v) else v for v in alone]
