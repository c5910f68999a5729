"""Help, bad usage, the progress bar, and ./run without its packages."""

import os
import pty
import shutil
import subprocess
from pathlib import Path

import pytest
from command import SQUALL, info, squall


@pytest.mark.parametrize("name", ["info", "build", "sample", "render", "simulate"])
def test_every_subcommand_has_help(name):
    assert f"squall {name} " in squall("--help").out
    text = squall(name, "--help").out
    assert text.startswith(f"Usage: squall {name} ") and "--threads" in text


@pytest.mark.parametrize(
    ("line", "named"),
    [
        ("", "Usage"),
        ("draw", "draw"),
        ("info", "input"),
        ("info x --jsno", "--jsno"),
        ("info x -q", "-q"),
        ("info x --threads 0", "--threads"),
        ("info x --threads", "--threads"),
        ("build x", "-o"),
        ("build x -o y --field Rain", "Rain"),
        ("build x -o y --time noon", "noon"),
        ("build x -o y --advect fast", "fast"),
        ("build x -o y --advect 300,0", "at most 100 m/s"),
        ("plot x -o y.png --follow 0", "strongest"),
        ("plot x -o y.png --interval 20m", "20m"),
        ("build x -o y --interval -5", "-5"),
        ("build x -o y --interval 1e-9", "interval"),
        ("build x -o y --time 2020-01-01 --interval 5", "not both"),
        ("render x -o y --size 100", "100"),
        ("render x -o y --size 99999x10", "99999x10"),
        ("render x -o y --mode fog", "fog"),
        ("render x -o y --quality 99", "quality"),
        ("simulate -o y --site ZZZZ", "ZZZZ"),
        ("simulate -o y --vcp 7", "VCP"),
        ("simulate -o y extra", "extra"),
    ],
)
def test_bad_usage_exits_2(line, named, tmp_path):
    done = squall(*line.split(), status=2, cwd=tmp_path)
    assert named in done.err and done.out == ""
    assert not list(tmp_path.iterdir())


def test_a_progress_bar_shows_on_a_terminal_alone(volume, write, tmp_path):
    arguments = ["build", write(volume.packed()), "-o"]
    assert squall(*arguments, tmp_path / "a.squall").err == ""
    ours, theirs = pty.openpty()
    child = subprocess.Popen([SQUALL, *arguments, tmp_path / "b.squall"], stderr=theirs)
    os.close(theirs)
    shown = b""
    with pytest.raises(OSError):  # the terminal closes
        while True:
            shown += os.read(ours, 4096)
    assert child.wait() == 0
    assert b"Gridding" in shown and b"100%" in shown and shown.endswith(b"\r\x1b[K")


def test_a_full_standard_output_is_an_error(volume, write):
    with open("/dev/full", "w") as full:
        done = subprocess.run(
            [SQUALL, "info", write(volume.plain())], stdout=full, stderr=subprocess.PIPE
        )
    assert done.returncode == 1 and b"No space left" in done.stderr


def test_run_says_what_is_missing_where_there_is_no_apt(tmp_path):
    for name in ("bash", "dirname", "readlink", "sed", "xargs", "echo"):
        (tmp_path / name).symlink_to(shutil.which(name))
    script = Path(__file__).parents[2] / "run"
    done = subprocess.run(
        [script, "demo"], env={"PATH": str(tmp_path)}, capture_output=True, text=True
    )
    assert done.returncode == 1
    assert "cmake is missing" in done.stderr and "paraview-dev" in done.stderr
    assert "micromamba" in done.stderr


def time_of_scan(tmp_path, text):
    squall("simulate", "-o", tmp_path / "a", "--cuts", 1, "--range", 3, "--time", text)
    return info(tmp_path / "a")["time"]


@pytest.mark.parametrize(
    "text",
    [
        "20240516_220400",
        "20240516T220400Z",
        "202405162204",
        "20240516-2204",
        "2024/05/16 22:04",
        "2024-5-16 22:04 UTC",
        "2024-05-16T17:04-05:00",
        "2024-05-17 03:34:00 +0530",
        "2024-05-16 5:04 PM UTC-5",
        " 16.05.2024 22:04:00,000 ",
        "5/16/2024 2204Z",
        "16 May 2024, 22:04 GMT",
        "May 16, 2024 10:04pm",
    ],
)
def test_times_as_people_type_them(tmp_path, text):
    assert time_of_scan(tmp_path, text) == "2024-05-16T22:04:00.000Z"


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("05/06/2024 22:04", "day and month are ambiguous"),
        ("2024-05-06 17:04 CDT", "only UTC and offsets"),
        ("2024-02-30", "no such day"),
        ("2024-05-06 13:04 pm", "no date and time"),
        ("22:04", "no date and time"),
        ("1715033040", "no such day"),
    ],
)
def test_a_time_that_cannot_be_read_is_refused_with_the_cause(tmp_path, text, cause):
    assert cause in squall("simulate", "-o", tmp_path / "a", "--time", text, status=2).err


def test_sites_as_people_type_them(tmp_path):
    small = "--cuts", 1, "--range", 3
    squall("simulate", "-o", tmp_path, *small, "--site", "tlx, KINX", "--site", "AHG,KTLX")
    assert [volume["site"] for volume in info(tmp_path)] == ["KINX", "KTLX", "PAHG"]
    assert "or all" in squall("simulate", "-o", tmp_path, "--site", "KTLX,Tulsa", status=2).err
