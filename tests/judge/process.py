"""The memory and CPU time of a process, as Linux reports them."""

import os
import re
import subprocess
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path


@dataclass(frozen=True)
class Run:
    status: int | None  # None if it was stopped at a cap
    output: str
    seconds: float
    megabytes: float


def megabytes(pid: int, field: str) -> float:
    """`VmRSS` is the resident memory now, `VmHWM` its peak. Both are 0 once the process has ended."""
    found = re.search(rf"{field}:\s*(\d+)", Path(f"/proc/{pid}/status").read_text())
    return int(found[1]) / 1024 if found else 0


def cpu_seconds(pid: int) -> float:
    user, system = Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


def run_capped(command: list[str], folder: Path, max_seconds: float, max_megabytes: float) -> Run:
    """Watches resident memory: a resource limit would also count the untouched pages of large stacks."""
    with tempfile.TemporaryFile("w+", errors="replace") as output:
        start, peak = time.perf_counter(), 0.0
        with subprocess.Popen(command, cwd=folder, stdout=output, stderr=output) as child:
            while (status := child.poll()) is None:
                peak = max(peak, megabytes(child.pid, "VmHWM"))
                if peak > max_megabytes or time.perf_counter() - start > max_seconds:
                    child.kill()
                    break
                time.sleep(0.001)
        seconds = time.perf_counter() - start
        output.seek(0)
        return Run(status, output.read(), seconds, peak)
