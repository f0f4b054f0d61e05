"""Describe the hardware that a result was measured on."""

from __future__ import annotations

import functools
import os
import platform
from pathlib import Path

from strsolve.evaluation.records import MIB, Machine


@functools.cache
def this_machine() -> Machine:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    models = (line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return Machine(
        host=platform.node(),
        processor=next(models, platform.machine()),
        cores=len(os.sched_getaffinity(0)),
        memory_mib=os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") // MIB,
        system=f"{platform.system()} {platform.release()} {platform.machine()}",
    )
