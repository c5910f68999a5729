"""tidy_list.py DATABASE FOLDER: writes what clang-tidy can read of a compilation database into
FOLDER, and prints those files, the slowest first."""

import json
import re
import sys
from pathlib import Path

database, folder = (Path(argument).resolve() for argument in sys.argv[1:])


def sources_of(file: str) -> list[str]:
    """The project's own files among this one, or those that CMake has joined into it."""
    joined = re.findall('#include "(.*)"', Path(file).read_text()) if "/Unity/" in file else [file]
    return [name for name in joined if database.parent not in Path(name).parents]


def entry_for(source: str, entry: dict[str, str]) -> dict[str, str]:
    command = entry["command"].replace(f"-c {entry['file']}", f"-c {source}")
    return {**entry, "file": source, "command": command.replace(" -Wno-subobject-linkage", "")}


entries = {
    source: entry_for(source, entry)
    for entry in json.loads(database.read_text())
    if "nvcc" not in entry["command"].split()[0]
    for source in sources_of(entry["file"])
}
# VTK's headers are most of the cost, so its classes are read as one file, and Qt's as another.
# By this name, the analyser knows to look into what the file includes.
for part, with_qt in (("Gui", True), ("Vtk", False)):
    names = [n for n in sorted(entries) if n.endswith(".cxx") and ("/Gui/" in n) == with_qt]
    names = [name for name in names if "UnifiedSource" not in name]
    if classes := [entries.pop(name) for name in names]:
        unified = folder / f"UnifiedSource{part}.cxx"
        unified.write_text("".join(f'#include "{name}" // NOLINT\n' for name in names))
        flags = {flag for entry in classes for flag in entry["command"].split() if flag[:2] == "-I"}
        source = f"{' '.join(sorted(flags))} -c {unified}"
        command = classes[0]["command"].replace(f"-c {classes[0]['file']}", source)
        entry = {**classes[0], "file": str(unified), "command": command}
        entries = {str(unified): entry, **entries}
(folder / database.name).write_text(json.dumps(list(entries.values())))
print(*entries, sep="\n")
