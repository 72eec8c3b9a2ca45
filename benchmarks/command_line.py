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
        actual, forecast = sample("quadquad", 1_000_000, 0, 0)
        table = pd.DataFrame({"actual": actual, "forecast": forecast}).round(6)

        def evaluate(label: str, rows: int, *options: str) -> None:
            file = Path(scratch, f"{rows}.csv")
            table.head(rows).to_csv(file, index=False)
            columns = ("--actual", "actual", "--forecast", "forecast")
            timed(label, *_PROGRAM, "evaluate", file, *columns, *options)

        evaluate("first use, which may compile", 500, "--bootstrap", "19")
        timed("--help", *_PROGRAM, "--help")
        evaluate("500 rows", 500)
        evaluate("500 rows, 999 draws", 500, "--bootstrap", "999")
        for rows in (10_000, 100_000, 1_000_000):
            evaluate(f"{rows:,} rows", rows)


if __name__ == "__main__":
    main()
