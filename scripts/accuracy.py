"""Solves seeded problems with exact answers at default settings, and judges the values and their stated errors.

The exit code is 0 only if at least 99 % of the problems are within their goals, no value is off by more than
three times its stated error, and the median stated error is within a factor of 3 of the true one.
"""

import argparse
import json
import math
import shutil
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np
from problems import FAMILIES, family_of, generate
from problems.problem import REFERENCE_ERROR, Value

LEAST_SHARE = 0.99
FACTOR = 3
# An estimate is not judged for sharpness where the true error is below this share of the goal.
NEGLIGIBLE = 0.01
TIME_LIMIT = 120


@dataclass(frozen=True)
class Reading:
    """One output of a solve."""

    name: str
    value: Value
    solved: float
    stated_error: float | None

    @property
    def true_error(self) -> float:
        return abs(self.solved - self.value.exact)

    @property
    def within_goal(self) -> bool:
        return self.true_error <= self.value.goal

    @property
    def understatement(self) -> float:
        """True over stated error, less what may be the reference's own. Every value here has a limit."""
        if self.stated_error is None:
            return math.inf
        certain = self.true_error - REFERENCE_ERROR * self.value.scale
        if certain <= 0:
            return 0
        return certain / self.stated_error if self.stated_error > 0 else math.inf

    def __str__(self) -> str:
        stated = "none" if self.stated_error is None else f"{self.stated_error / self.value.goal:.3g}"
        return (
            f"{self.name} {self.solved:.8g} for {self.value.exact:.8g}"
            f" (error in goals: true {self.true_error / self.value.goal:.3g}, stated {stated})"
        )


@dataclass
class Trial:
    """One problem's solve."""

    index: int
    title: str
    seconds: float = 0
    nodes: int = 0
    readings: list[Reading] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    failure: str | None = None

    @property
    def within_goal(self) -> bool:
        return self.failure is None and all(reading.within_goal for reading in self.readings)

    def __str__(self) -> str:
        return f"{self.index} {family_of(self.index)}, {self.title}, {self.nodes} nodes, {self.seconds:.2f} s"


def attempt(binary: str, seed: int, folder: Path, index: int) -> Trial:
    problem = generate(seed, index)
    path = folder / f"{index}.json"
    path.write_text(json.dumps(problem.model, indent=1), encoding="utf-8")
    trial = Trial(index, problem.model["title"])
    command = [binary, "solve", str(path), "--no-files", "--json"]
    start = time.perf_counter()
    try:
        run = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=TIME_LIMIT, check=False)
    except subprocess.TimeoutExpired:
        trial.failure = f"stopped after {TIME_LIMIT} s"
        return trial
    finally:
        trial.seconds = time.perf_counter() - start
    if run.returncode != 0:
        trial.failure = f"exit code {run.returncode}: {' '.join(run.stderr.split())[-300:]}"
        return trial

    summary = json.loads(run.stdout)
    trial.nodes = summary["mesh"]["nodes"]
    trial.warnings = summary["warnings"]
    for name, value in problem.values.items():
        solved = summary["outputs"].get(name)
        if solved is None:
            trial.failure = f"no value for {name}"
        else:
            trial.readings.append(Reading(name, value, solved, summary.get("errors", {}).get(name)))
    return trial


class Score:
    """The figures of a set of trials."""

    HEADER = (
        "                      within   worst  worst true   stated over true     no                   seconds\n"
        "family     problems  the goal  /goal     /stated    5 % median   95 %  error failed warned median    max"
    )

    def __init__(self, trials: list[Trial]) -> None:
        readings = [reading for trial in trials for reading in trial.readings]
        ratios = [
            reading.stated_error / reading.true_error
            for reading in readings
            if reading.stated_error is not None and reading.true_error > NEGLIGIBLE * reading.value.goal
        ]
        stated = [reading for reading in readings if reading.stated_error is not None]
        self.trials = trials
        self.share = sum(trial.within_goal for trial in trials) / len(trials)
        self.worst = max((reading.true_error / reading.value.goal for reading in readings), default=math.nan)
        self.understatement = max((reading.understatement for reading in stated), default=math.nan)
        self.unstated = len(readings) - len(stated)
        self.low, self.median, self.high = map(float, np.percentile(ratios or [math.nan], [5, 50, 95]))

    def row(self, label: str) -> str:
        failed = sum(trial.failure is not None for trial in self.trials)
        warned = sum(bool(trial.warnings) for trial in self.trials)
        seconds = [trial.seconds for trial in self.trials]
        return (
            f"{label:<10}{len(self.trials):9}{100 * self.share:8.1f} %{self.worst:7.3g}{self.understatement:12.3g}"
            f" {self.low:6.3g} {self.median:6.3g} {self.high:6.3g}{self.unstated:7}{failed:7}{warned:7}"
            f"{np.median(seconds):7.2f}{max(seconds):7.2f}"
        ).replace("nan", "  -")

    def criteria(self) -> dict[str, bool]:
        honest = self.unstated == 0 and self.understatement <= FACTOR
        # With no error large enough to judge, there is no median, and nothing to hold against the estimates.
        sharp = self.unstated == 0 if math.isnan(self.median) else 1 / FACTOR <= self.median <= FACTOR
        return {
            f"at least {100 * LEAST_SHARE:g} % of the problems are within their goals": self.share
            >= LEAST_SHARE,
            f"every value states an error, and none is off by more than {FACTOR} times it": honest,
            f"the median stated error is within a factor of {FACTOR} of the true one": sharp,
        }


def print_shortfalls(trials: list[Trial]) -> None:
    # A program that states no errors at all would otherwise have every value listed.
    states_errors = any(reading.stated_error is not None for trial in trials for reading in trial.readings)
    for trial in trials:
        faults = [trial.failure] if trial.failure else []
        faults += [
            str(reading)
            for reading in trial.readings
            if not reading.within_goal or (states_errors and reading.understatement > FACTOR)
        ]
        if faults:
            print(f"{trial}{', warned' if trial.warnings else ''}: {'; '.join(faults)}")


def parse_arguments() -> tuple[argparse.Namespace, list[int]]:
    """The options, and the indices of the problems that they select."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the path of axitherm")
    parser.add_argument("--count", type=int, default=500, help="take the problems below this index (500)")
    parser.add_argument("--seed", type=int, default=1, help="selects the set of problems (1)")
    parser.add_argument("--family", choices=FAMILIES, help="of those, solve only one family's")
    parser.add_argument("--only", type=int, metavar="INDEX", help="solve one problem, and show all of it")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the models there, as INDEX.json")
    parser.add_argument("--jobs", type=int, default=1, help="problems to solve at once (1)")
    options = parser.parse_args()
    indices = range(options.count) if options.only is None else [options.only]
    selected = [index for index in indices if options.family in (None, family_of(index))]
    if not selected:
        parser.error("these options select no problem")
    if options.jobs < 1:
        parser.error("--jobs must be at least 1")
    if shutil.which(options.binary) is None:
        parser.error(f"{options.binary} is not a program")
    return options, selected


def main() -> int:
    options, indices = parse_arguments()
    with tempfile.TemporaryDirectory() as scratch, ProcessPoolExecutor(options.jobs) as pool:
        folder = options.keep or Path(scratch)
        folder.mkdir(parents=True, exist_ok=True)
        trials = list(pool.map(partial(attempt, options.binary, options.seed, folder), indices))

    print(Score.HEADER)
    for family in FAMILIES:
        if members := [trial for trial in trials if family_of(trial.index) == family]:
            print(Score(members).row(family))
    total = Score(trials)
    print(total.row("all"), end="\n\n")
    if options.only is None:
        print_shortfalls(trials)
    else:
        trial = trials[0]
        print(trial, *filter(None, [trial.failure]), *trial.readings, *trial.warnings, sep="\n  ")

    print()
    criteria = total.criteria()
    for criterion, holds in criteria.items():
        print(f"{'pass' if holds else 'FAIL'}  {criterion}")
    return 0 if all(criteria.values()) else 1


if __name__ == "__main__":
    sys.exit(main())
