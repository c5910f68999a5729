"""How the tests and benchmarks start an MPI job, which stays on this machine."""

import subprocess


def mpiexec() -> list[str]:
    words = ["mpiexec", "--allow-run-as-root", "--oversubscribe", "--mca", "btl", "self,vader"]
    version = subprocess.run(["mpiexec", "--version"], capture_output=True, text=True).stdout
    # Open MPI 5 refuses to be confined to loopback.
    return [*words, "--mca", "oob_tcp_if_include", "lo"] if ") 4." in version else words
