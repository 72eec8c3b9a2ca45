"""Size and power of every single-forecast test, with asymptotic and bootstrap p-values.

.venv/bin/python -m benchmarks.bootstrap_size [replications] [draws] [processes]
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from itertools import product

import pandas as pd

from asymloss import Bootstrap, evaluate
from benchmarks.design import LOSSES, sample


def one_sample(case: tuple[str, int, float, int, int]) -> list[tuple[object, ...]]:
    name, length, noise, number, draws = case
    pair, bootstrap = sample(name, length, noise, number), Bootstrap(draws, number)
    findings = evaluate(*pair, loss=LOSSES[name], bootstrap=bootstrap).findings
    rows: list[tuple[object, ...]] = []
    for finding in findings:
        result = finding.result
        pvalues = (result.estimates["asymptotic_pvalue"], result.pvalue) if result else (1, 1)
        rejected = (pvalue <= 0.05 for pvalue in pvalues)
        rows.append((noise, name, length, finding.test, *rejected, result is None))
    return rows


def main(replications: int = 500, draws: int = 99, processes: int = 2) -> None:
    cases = product(("mse", "quadquad"), (100, 250), (0.0, 0.25, 0.5), range(replications), [draws])
    with ProcessPoolExecutor(processes) as pool:
        rows = [row for rows in pool.map(one_sample, cases, chunksize=10) for row in rows]
    keys = ["noise", "loss", "T", "test"]
    table = pd.DataFrame(rows, columns=[*keys, "asymptotic", "bootstrap", "failed"])
    rates = table.groupby(keys, sort=False).mean()
    cells = rates["asymptotic"].map("{:.3f} / ".format) + rates["bootstrap"].map("{:.3f}".format)
    print(f"Rejections at 5%, asymptotic / bootstrap; {replications} samples, {draws} draws")
    print(cells.unstack(["loss", "T"]).to_string())
    print(f"Tests that could not run: {table['failed'].sum()} of {len(table)}")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
