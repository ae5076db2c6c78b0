"""From `mrv demo` to the first answer."""

import os
import statistics
import time
from pathlib import Path

from benchmarks.commands import serving
from benchmarks.measuring import report


def start(folder: Path) -> None:
    own = {
        name: value
        for name, value in os.environ.items()
        if name not in ("DATABASE_URL", "REDIS_URL")
    }
    times_s = []
    for _ in range(4):
        started = time.perf_counter()
        with serving("demo", own | {"MRV_DATA_DIR": str(folder / "demo")}):
            times_s.append(time.perf_counter() - started)
    first_s, later_s = times_s[0], statistics.median(times_s[1:])
    report("`mrv demo`, first start", f"{first_s:.1f} s", "< 45 s", first_s < 45)
    report("`mrv demo`, later starts", f"{later_s:.1f} s", "< 10 s", later_s < 10)
