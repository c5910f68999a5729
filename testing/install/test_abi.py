"""abidiff compares the library's interface with that of the last release of the same soname.

The release build has no debug information. So each exported function is described by a pointer to
it, in a small library that is compiled from the public headers. SQUALL_UPDATE_ABI=1 records the
interface anew, which is right only at a release, and only after these tests have passed.
"""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

HERE = Path(__file__).resolve().parent
LIBRARY = Path(os.environ["SQUALL"]).parents[1] / "lib" / "libsquall.so"
pytestmark = pytest.mark.skipif(not shutil.which("abidiff"), reason="libabigail is not installed")


def output(*command, **options):
    return subprocess.run(command, check=True, capture_output=True, text=True, **options).stdout


SONAME = re.search(r"SONAME +(\S+)", output("objdump", "-p", LIBRARY))[1]
RECORDED = HERE / f"{SONAME}.abi"


@pytest.fixture
def headers(tmp_path):
    for folder in HERE.parents[1].glob("*/include/squall"):
        shutil.copytree(folder, tmp_path / "squall", dirs_exist_ok=True)
    return tmp_path / "squall"


def describe(headers):
    names = output("nm", "-D", "--defined-only", "-j", LIBRARY).split()
    lines = [f'#include "squall/{path.name}"' for path in sorted(headers.iterdir())]
    lines += [f"__typeof__(&{name}) abi_{name};" for name in names]
    (headers.parent / "abi.c").write_text("\n".join(lines) + "\n")
    output("cc", "-g", "-shared", "-fPIC", "-I.", "abi.c", "-o", "abi.so", cwd=headers.parent)
    plain = ["--no-architecture", "--no-corpus-path", "--no-comp-dir-path", "--no-show-locs"]
    return output("abidw", *plain, "--type-id-style", "hash", "abi.so", cwd=headers.parent)


def breaks(headers):
    """What abidiff reports, less new functions and members that were taken from spare words."""
    current = headers.parent / "current.abi"
    current.write_text(describe(headers))
    command = ["abidiff", "--no-added-syms", "--leaf-changes-only", RECORDED, current]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode & 3 == 0, done.stderr  # these two bits are abidiff's own failures
    changes = re.split(r"\n+(?=\S)", done.stdout.strip()) if done.returncode else []
    return [change for change in changes if " summary: " not in change and not is_growth(change)]


def is_growth(change):
    """Whether a type has kept its size, and has changed only its spare words or its count."""
    if "type size hasn't changed" not in change or "deletion" in change:
        return False
    items = re.findall(r"^    (\S.*)", change, re.MULTILINE)
    added = r"', at offset \d+ \(in bits\)$|::\w+' value '\d+'$"
    spare = r"'uint64_t\[\d+\]' of '\w+::reserved'|^and offset changed|_COUNT' from value"
    spare += r"|^type '[^']*' of '\w+::\w+' changed:$" if "as reported earlier" in change else ""
    others = [item for item in items if not re.search(f"{added}|{spare}", item)]
    return not others and sum("offset changed" in item for item in items) <= 1


def test_binaries_of_the_last_release_still_work(headers):
    if os.environ.get("SQUALL_UPDATE_ABI"):
        RECORDED.write_text(describe(headers))
    assert breaks(headers) == []


def test_binaries_of_release_1_0_are_stopped_by_the_soname():
    assert SONAME != "libsquall.so.1"


def edit(header, pattern, replacement):
    text, count = re.subn(pattern, replacement, header.read_text(), count=1)
    assert count == 1
    header.write_text(text)


def one_word_less(match):
    return f"double added; SQUALL_RESERVED({int(match[1]) - 1});{match[2]}"


def test_a_new_option_and_a_new_field_break_nothing(headers):
    edit(headers / "dataset.h", r"SQUALL_RESERVED\((\d+)\);(\n} squall_dataset_o)", one_word_less)
    edit(headers / "tree.h", r"SQUALL_RESERVED\((\d+)\);(\n} squall_tree_info)", one_word_less)
    edit(headers / "field.h", r"  SQUALL_FIELD_COUNT\n", "SQUALL_ADDED, SQUALL_FIELD_COUNT\n")
    assert breaks(headers) == []


@pytest.mark.parametrize(
    ("header", "pattern", "replacement"),
    [
        ("render.h", "  double specular;", "double added, specular;"),
        ("render.h", "} squall_camera", "double added; } squall_camera"),
        ("dataset.h", "  double max_error;", "float max_error;"),
        (
            "dataset.h",
            r"(?s)double max_error;(.*?)RESERVED\(\d+",
            r"double added, max_error;\1RESERVED(-1 + 32",
        ),
        ("field.h", "  SQUALL_VELOCITY,", "SQUALL_ADDED, SQUALL_VELOCITY,"),
        ("time.h", r"format\(int64_t", "format(double"),
    ],
)
def test_a_break_is_noticed(headers, header, pattern, replacement):
    edit(headers / header, pattern, replacement)
    assert breaks(headers)
