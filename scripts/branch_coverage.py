"""Prints the share of branches taken in coverage's JSON report, and fails if it is too small.

Coverage's own `fail_under` counts lines and branches together, so lines can hide missed branches.
"""

import argparse
import json
import sys
from pathlib import Path


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("report", type=Path)
    parser.add_argument("--fail-under", type=float, required=True, metavar="PERCENT")
    arguments = parser.parse_args()

    totals = json.loads(arguments.report.read_text())["totals"]
    if not totals.get("num_branches"):
        sys.exit(f"{arguments.report} counts no branches. Measure with --cov-branch.")
    taken, branches = totals["covered_branches"], totals["num_branches"]
    percent = 100 * taken / branches
    print(f"Branches taken: {taken:,} of {branches:,} ({percent:.2f} %)")
    if percent < arguments.fail_under:
        sys.exit(f"That is under {arguments.fail_under:g} %. Add tests for the missing branches.")


if __name__ == "__main__":
    main()
