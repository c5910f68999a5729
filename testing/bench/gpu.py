"""Each device beside the CPU. As a program this is ./run gpu, which also tests the devices."""

import json
import os
import platform
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from harness import BUILD, CORES, KLOT, SCRATCH, SQUALL, Row, build, tool


def squall(*arguments: object) -> str:
    return subprocess.check_output([str(word) for word in (SQUALL, *arguments)], text=True)


def devices() -> list[Any]:
    """The GPUs that can be used, or else the other devices that can."""
    usable = [d for d in json.loads(squall("info", "--devices", "--json")) if d["usable"]]
    return [d for d in usable if d["kind"] != "not a GPU"] or usable


def label_of(device: Any) -> str:
    kind = "a CPU driver, not a GPU" if device["kind"] == "not a GPU" else device["kind"]
    return f"Device {device['device']}: {device['name']} ({kind}; {device['driver']})"


def volumes() -> dict[str, Path]:
    found = {name: path for name, path in KLOT.items() if path.exists()}
    if not found:
        found = {"simulated": SCRATCH / "simulated"}
        squall("simulate", "--natural", "-o", found["simulated"])
    return found


def speed(what: str, cpu: float, own: float) -> Row:
    return Row(f"{what}, times the CPU's speed", cpu / own, f"{own * 1e3:.1f} ms, {cpu * 1e3:.1f}")


def measure(number: int) -> Iterator[Row]:
    store = SCRATCH / "gpu.squall"
    for name, path in volumes().items():
        cpu, own = (tool("grid", n, path, program="device") for n in (0, number))
        yield Row(f"gpu, {name}: launches to grid", own["launches"], at_most=40)
        yield Row(f"gpu, {name}: MB copied back", own["fetched"] / 1e6, at_most=100)
        yield speed(f"gpu, {name}: file to tree", cpu["seconds"], own["seconds"])
        build(store, path, "--field", "REF")
        for look in "classic", "lit":
            cpu, own = (tool("frames", n, store, look, program="device") for n in (0, number))
            what = f"gpu, {name}, {look}:"
            yield Row(f"{what} launches of a warm frame", own["launches"], at_most=1)
            yield Row(f"{what} KB sent for it", own["sent"] / 1e3, at_most=64)
            yield Row(f"{what} passes of a cold frame", own["passes"], at_most=6)
            share, detail = 100 * own["host"] / cpu["warm"], f"{own['host'] * 1e3:.1f} ms"
            yield Row(f"{what} host time, % of the CPU's frame", share, detail, at_most=5)
            yield speed(f"{what} warm frame", cpu["warm"], own["warm"])
            yield speed(f"{what} cold frame", cpu["cold"], own["cold"])


def gpu() -> Iterator[Row]:
    for device in devices():
        print(label_of(device))
        yield from measure(device["device"])


def passes_tests(device: Any) -> bool:
    """Prints a line for each suite, and the whole output to a file."""
    chosen = {"SQUALL_TEST_BACKEND": device["backend"], "SQUALL_TEST_DEVICE": str(device["device"])}
    command = ["ctest", "--test-dir", str(BUILD), "-C", "gpu", "-R", "^gpu", "--output-on-failure"]
    done = subprocess.run(command, env={**os.environ, **chosen}, capture_output=True, text=True)
    for name, result in re.findall(r"Test +#\d+: gpu\.(\w+) \.+[ *]+(\w+)", done.stdout):
        print(f"  {name}: {result.lower()}")
    if done.returncode:
        log = BUILD / f"gpu{device['device']}.log"
        log.write_text(done.stdout + done.stderr)
        print(f"  Please attach build/{log.name}.")
    return done.returncode == 0


def report() -> int:
    SCRATCH.mkdir(exist_ok=True)
    print(f"```\n{squall('--version').strip()} on {platform.platform()}, {CORES} cores")
    print(squall("info", "--devices"), end="")
    passed = []
    for device in devices():
        print(f"\n{label_of(device)}", flush=True)
        passed.append(passes_tests(device))
        for row in measure(device["device"]) if passed[-1] else ():
            print(row, flush=True)
    print("```" if passed else "There is no device to check.\n```")
    return 0 if passed and all(passed) else 1


if __name__ == "__main__":
    sys.exit(report())
