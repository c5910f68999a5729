"""The rules of docs/architecture.md, checked on the includes and on the compiled library."""

import os
import re
import subprocess
from collections import defaultdict
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
OBJECTS = Path(os.environ["SQUALL"]).parents[1] / "CMakeFiles" / "squall_library.dir"
LAYERS = ["core", "reader", "dataset", "simulate", "figure", "geodata", "export"]


def sources(*folders):
    found = [path for folder in folders for path in (ROOT / folder).rglob("*")]
    return [path for path in found if path.suffix in (".c", ".h", ".cu", ".cxx")]


def includes(path):
    """The project's private headers that a file names."""
    names = re.findall(r'#include "(.+)"', path.read_text())
    places = [base / name for name in names for base in (path.parent, ROOT / "core", ROOT)]
    return {place for place in places if place.is_file()}


def calls():
    """For each source file of the library, the others whose symbols it uses."""
    defined, used = {}, defaultdict(set)
    objects = {str(OBJECTS / f"{path.relative_to(ROOT)}.o"): path for path in sources(*LAYERS)}
    listing = subprocess.check_output(["nm", "-gA", *filter(os.path.exists, objects)], text=True)
    for compiled, kind, name in re.findall(r"^(.+):[\da-f ]+ (\w) (\S+)$", listing, re.MULTILINE):
        if kind == "U":
            used[objects[compiled]].add(name)
        else:
            defined[name] = objects[compiled]
    assert len(used) > 50
    return {path: {defined[name] for name in used[path] if name in defined} for path in used}


def test_no_files_and_no_folders_call_each_other_in_a_circle():
    files, folders = calls(), defaultdict(set)
    for path, callees in files.items():
        folders[path.parent] |= {callee.parent for callee in callees} - {path.parent}
    for graph in files, folders:
        assert set(TopologicalSorter(graph).static_order()) >= set(graph)


def test_each_layer_includes_only_those_below_it():
    for index, layer in enumerate(LAYERS):
        named = {h.relative_to(ROOT).parts[0] for path in sources(layer) for h in includes(path)}
        assert named <= set(LAYERS[: index + 1]), layer


@pytest.mark.parametrize("folder, pattern", [("cuda", "*.cu"), ("opencl", "*.cl")])
def test_the_kernel_folder_is_exactly_what_a_device_compiles(folder, pattern):
    compiled, pending = set(), list((ROOT / folder).glob(pattern))
    while pending:
        path = pending.pop()
        # kernels.h declares the entry points for the host.
        fresh = includes(path) - compiled - {ROOT / "cuda" / "kernels.h"}
        compiled |= fresh
        pending += fresh
    assert {path for path in compiled if path.parent.name != folder} == set(sources("core/kernel"))


def test_the_library_knows_level2_only_by_its_entry_in_the_table():
    level2 = ROOT / "reader" / "level2"
    uses = {
        (path.name, header.name)
        for path in sources("core", "reader", "dataset", "figure", "export", "plugin", "tools")
        for header in includes(path)
        if header.parent == level2 and path.parent != level2
    }
    assert uses == {("catalog.c", "level2.h")}


def test_only_the_views_need_paraview():
    modules = (ROOT / "plugin").glob("*/vtk.module")
    assert [path.parent.name for path in modules if "ParaView::" in path.read_text()] == ["Views"]


def test_only_one_file_makes_the_calls_that_only_linux_has():
    linux = re.compile(
        r"\b(dladdr1|fallocate|getauxval|madvise|memfd_create|mempcpy|sched_getaffinity"
        r"|secure_getenv|sync_file_range|F_OFD_SETLK|\w+_NP)\b|/proc/self"
    )
    found = [path for path in sources(*LAYERS, "tools") if linux.search(path.read_text())]
    assert found == [ROOT / "core/base/system.c"]


def test_the_recipe_follows_the_header_and_the_environment():
    recipe = (ROOT / "recipe/recipe.yaml").read_text()
    header = (ROOT / "core/include/squall/version.h").read_text()
    version = ".".join(re.findall(r"#define SQUALL_VERSION_[A-Z]+ (\d+)", header))
    assert f"version: {version}\n" in recipe
    listed = re.findall(
        r"- ([\w-]+)", (ROOT / "environment.yml").read_text().split("dependencies:")[1]
    )
    absent = {name for name in listed if not re.search(rf"(-|then:) {name}\b", recipe)}
    assert absent == {"gcc_linux-64", "gxx_linux-64", "cmocka", "binutils", "gcc"}
