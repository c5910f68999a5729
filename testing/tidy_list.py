"""tidy_list.py DATABASE FOLDER: writes what clang-tidy can read of a compilation database into
FOLDER, and prints those files, the slowest first."""

import json
import sys
from pathlib import Path

database, folder = (Path(argument).resolve() for argument in sys.argv[1:])
entries = {
    entry["file"]: entry
    for entry in json.loads(database.read_text())
    if "nvcc" not in entry["command"].split()[0]
    and database.parent not in Path(entry["file"]).parents
}
# VTK's headers are most of the cost, so its classes are read as one file. By this name, the
# analyser knows to look into what the file includes.
if classes := [entries.pop(name) for name in sorted(entries) if name.endswith(".cxx")]:
    unified = folder / "UnifiedSource.cxx"
    unified.write_text("".join(f'#include "{entry["file"]}" // NOLINT\n' for entry in classes))
    flags = {flag for entry in classes for flag in entry["command"].split() if flag[:2] == "-I"}
    source = f"{' '.join(sorted(flags))} -c {unified}"
    command = classes[0]["command"].replace(f"-c {classes[0]['file']}", source)
    entries = {str(unified): {**classes[0], "file": str(unified), "command": command}, **entries}
(folder / database.name).write_text(json.dumps(list(entries.values())))
print(*entries, sep="\n")
