"""The workflow in a folder of its own, with small simulations."""

import os
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

QUICK = (
    "replications=6",
    "unknown_loss.simulation.per_job=4",
    "unknown_loss.simulation.lengths=[100]",
    "markov_properties.simulation_length=20000",
    "markov_properties.gdp.draws=800",
    "markov_properties.gdp.burn_in=100",
    "optimal_prediction.expansion_length=5000",
)


@dataclass(frozen=True)
class Project:
    folder: Path

    def start(self, *arguments, **environment):
        program = [sys.executable, "-m", "asymloss", "replicate", "--out", self.folder]
        return subprocess.Popen(
            [*program, *QUICK, *arguments],
            cwd=self.folder.parent,
            env=os.environ | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            start_new_session=True,
        )

    def run(self, *arguments, status=0, **environment):
        process = self.start(*arguments, **environment)
        output = process.communicate()[0]
        assert process.returncode == status, output[-3000:]
        return output

    def would_run(self, *arguments, **environment):
        output = self.run("--dry-run", *arguments, **environment)
        return set(re.findall(r"^(\w+) +\d+$", output, re.MULTILINE)) - {"total"}
