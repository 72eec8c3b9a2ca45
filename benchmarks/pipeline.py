"""Wall time and peak memory of ./run, in fresh clones of the committed code.

.venv/bin/python -m benchmarks.pipeline
"""

import os
import subprocess
import tempfile
from pathlib import Path

from benchmarks.design import ROOT
from benchmarks.measure import timed

_THREE_STUDIES = ("change_of_measure", "optimal_prediction", "markov_properties")
_SIMULATED = tuple(f"figures/bundled/unknown_loss/table_{number}.tex" for number in (2, 3))


def main() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        clone = Path(scratch, "a clone")
        os.environ["UV_CACHE_DIR"] = f"{scratch}/uv"
        subprocess.run(["git", "clone", "--quiet", ROOT, clone], check=True)
        timed("set-up", "./run", "asymloss", "--help", folder=clone)
        for label, arguments in (
            ("three studies", _THREE_STUDIES),
            ("Tables 2 and 3", _SIMULATED),
            ("everything, replications=200", ["replications=200"]),
            ("everything", []),
        ):
            subprocess.run(["git", "clean", "-qxdf", "-e", ".venv"], cwd=clone, check=True)
            timed(label, "./run", *arguments, folder=clone)
        timed("a second run", "./run", folder=clone)
        timed("new data (sample=extended)", "./run", "sample=extended", folder=clone)


if __name__ == "__main__":
    main()
