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
(folder / database.name).write_text(json.dumps(list(entries.values())))
print(*sorted(entries, key=lambda name: not name.endswith(".cxx")), sep="\n")
