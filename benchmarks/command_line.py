"""Wall time and peak memory of `asymloss evaluate`, on simulated files.

.venv/bin/python -m benchmarks.command_line
"""

import sys
import tempfile
from pathlib import Path

import pandas as pd

from benchmarks.design import sample
from benchmarks.measure import timed

_PROGRAM = (sys.executable, "-m", "asymloss")


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:

        def evaluate(label: str, rows: int, *options: str, noise: float = 0.25) -> None:
            file, (actual, forecast) = Path(scratch, "f.csv"), sample("quadquad", rows, noise, 0)
            pd.DataFrame({"actual": actual, "forecast": forecast}).round(6).to_csv(
                file, index=False
            )
            columns = ("--actual", "actual", "--forecast", "forecast")
            timed(label, *_PROGRAM, "evaluate", file, *columns, *options)

        evaluate("first use, which may compile", 500, "--bootstrap", "19")
        timed("--help", *_PROGRAM, "--help")
        evaluate("500 rows", 500)
        evaluate("500 rows, 999 draws", 500, "--bootstrap", "999")
        for rows in (10_000, 100_000, 1_000_000):
            evaluate(f"{rows:,} rows", rows)
            evaluate(f"{rows:,} rows of an exactly optimal forecast", rows, noise=0)


if __name__ == "__main__":
    main()
