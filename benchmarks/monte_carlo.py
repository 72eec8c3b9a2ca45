"""The compiled five tests beside the plain version, on the same draws and one core.

OMP_NUM_THREADS=1 .venv/bin/python -m benchmarks.monte_carlo [replications of each design]
"""

import sys
import time
from itertools import product

import numpy as np

from benchmarks import reference_spline
from benchmarks.design import DESIGN, LOSSES, sample
from scripts.unknown_loss.design import TESTS, five_tests


def main(replications: int = 10) -> None:
    cases = product(LOSSES, DESIGN["lengths"], DESIGN["noise"], range(replications))
    samples = [sample(*case) for case in cases]
    pvalues, seconds = {}, {}
    for name, tests in (("compiled", five_tests), ("plain", reference_spline.five_tests)):
        tests(*samples[0])
        started = time.process_time()
        pvalues[name] = np.array([tests(*pair) for pair in samples])
        seconds[name] = time.process_time() - started
        print(f"{name}: {1000 * seconds[name] / len(samples):.2f} ms a replication")
    print(f"The kernel is {seconds['plain'] / seconds['compiled']:.0f} times as fast.")
    same = (pvalues["compiled"] <= DESIGN["level"]) == (pvalues["plain"] <= DESIGN["level"])
    for test, count in zip(TESTS, same.sum(axis=0), strict=True):
        print(f"{test}: the same decision in {count} of {len(samples)}")
    if same.mean(axis=0).min() < 0.95:
        sys.exit("The two versions disagree too often.")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
