"""Timing, and the table of results."""

import statistics
import time
from collections.abc import Callable

REPEATS = 7


def seconds(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def median_seconds(work: Callable[[], object], repeats: int = REPEATS, warm: bool = True) -> float:
    if warm:
        work()
    return statistics.median(seconds(work) for _ in range(repeats))


def report(what: str, measured: str, target: str = "", met: bool | None = None) -> None:
    verdict = {None: "", True: "met", False: "**missed**"}[met]
    print(f"| {what} | {measured} | {target} | {verdict} |", flush=True)


def report_ratio(what: str, taken_s: float, base_s: float, base: str, most: float) -> None:
    ratio = taken_s / base_s
    report(what, f"{taken_s:.3f} s, {ratio:.1f} × {base}", f"≤ {most} ×", ratio <= most)
