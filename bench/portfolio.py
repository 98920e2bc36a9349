#!/usr/bin/env python3
"""What `auto` pays for its portfolio: its time against that of each instance's best single method.

  bench/portfolio.py FOLDER --limit 10

Times are CPU seconds of the whole process on one thread. A single method is stopped soon after it
can no longer be the fastest of them. The ratio is the geometric mean of (auto + 10 ms) / (best + 10
ms) over the instances that any run proves; a run without proof counts as the limit. The exit status
is 1 if two proofs disagree.
"""

import argparse
import json
import math
import sys
import tempfile
from collections import defaultdict
from pathlib import Path
from statistics import geometric_mean
from subprocess import DEVNULL

from race import execute, find_instances, plain_name, unpacked
from race_report import SHIFT

# Those that take turns under `auto`, and two that follow the graph.
METHODS = [
    "hbfs",
    "core",
    "lp",
    "and-or --bound mini-bucket",
    "packing",
    "cliques",
    "russian-doll",
    "btd",
    "blocks",
    "bucket",
    "bb --bound assignment",
    "bb --bound semidefinite",
    "bb --bound cycles",
]


class Trials:
    """The runs on one instance."""

    def __init__(self, command: str, model: Path) -> None:
        self.command = [command, "solve", str(model), "--json", "--threads", "1"]
        self.folder = model.parent
        self.optima: list[float] = []
        self.tolerance = 0.0

    def seconds_to_prove(self, method: str, limit: float) -> float:
        """Infinity if it does not."""
        flags = ["--time-limit", f"{limit:.3f}", "--method", *method.split()]
        process = execute(self.command + flags, self.folder, limit, DEVNULL)
        answer = json.loads(process.output) if process.status == 0 else {"status": "refused"}
        if answer["status"] != "optimal":
            return math.inf
        self.optima.append(answer["objective"])
        self.tolerance = max(self.tolerance, answer["tolerance"])
        return process.cpu_seconds

    def best_method(self, first_limit: float, limit: float) -> tuple[float, str]:
        """Short limits go first, so that the slow methods are not waited for."""
        best = (math.inf, "none")
        allowed = min(first_limit, limit)
        while True:
            for method in METHODS:
                seconds = self.seconds_to_prove(method, min(allowed, 1.5 * best[0] + SHIFT))
                best = min(best, (seconds, method))
            if best[0] < math.inf or allowed >= limit:
                return best
            allowed = min(4 * allowed, limit)

    def agree(self) -> bool:
        return not self.optima or max(self.optima) - min(self.optima) <= 2 * self.tolerance


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("instances", nargs="+", type=Path, help="folders or files")
    add("--match", action="append", default=[], help="only paths that hold this; may be repeated")
    add("--limit", type=float, default=10, help="seconds for each run")
    add("--proved", action="store_true", help="leave out the instances that auto does not prove")
    add("--arbopt", default=str(Path(__file__).resolve().parents[1] / "build/arbopt"))
    options = parser.parse_args()

    ratios: dict[str, list[float]] = defaultdict(list)
    disagreements = 0
    for instance in find_instances(options.instances, options.match):
        with tempfile.TemporaryDirectory() as folder:
            trials = Trials(options.arbopt, unpacked(instance, Path(folder)))
            auto = trials.seconds_to_prove("auto", options.limit)
            if options.proved and auto == math.inf:
                continue
            best, method = trials.best_method(min(auto, options.limit) / 2 + SHIFT, options.limit)
        name = f"{instance.parent.name}/{plain_name(instance).name}"
        verdict = "" if trials.agree() else "  THE PROOFS DISAGREE"
        disagreements += bool(verdict)
        print(f"{name[:44]:44} auto {auto:6.3f}  best {best:6.3f}  {method}{verdict}", flush=True)
        if min(auto, best) < math.inf:
            charged = [min(seconds, options.limit) + SHIFT for seconds in (auto, best)]
            ratios[instance.parent.name].append(charged[0] / charged[1])
    if not ratios:
        sys.exit("nothing was proved")
    print("  ".join(f"{family} {geometric_mean(own):.2f}" for family, own in ratios.items()))
    everything = [ratio for own in ratios.values() for ratio in own]
    print(f"auto takes {geometric_mean(everything):.2f} times as long, on {len(everything)}")
    return int(disagreements > 0)


if __name__ == "__main__":
    sys.exit(main())
