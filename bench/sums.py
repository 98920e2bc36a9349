#!/usr/bin/env python3
"""Race `arbopt marginals` beside pyAgrum, and `arbopt count` beside toulbar2's -logz.

  bench/sums.py FOLDER --limit 20                 every uai and bif file there, packed or not
  bench/sums.py FOLDER --match Promedus           some of them

Run it with a Python that has pyagrum and numpy; toulbar2 is Debian's command. Evidence, by indices,
comes from net.uai.evid or net.evid. Marginals that are published in net.MAR are checked as well.

Runs are one at a time, on one thread and on unpacked files, and every time includes reading the
file. For arbopt and toulbar2 it is the wall time of the whole process. For pyAgrum it leaves out
the start of Python, the imports and the printing. A run of under a second counts with the best of
several. The exit status is 1 if arbopt fails, or if two answers differ.
"""

import argparse
import importlib.util
import json
import math
import os
import re
import resource
import signal
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from race import BENCH, UNPACKERS, Process, execute, located, plain_name, unpacked

Marginals = list[list[float]]

# Published marginals have six digits, pyAgrum reads files in single precision, and toulbar2 prints
# three decimals.
MARGINAL_SLACK = 1e-5
TOULBAR2_SLACK = 2e-3


@dataclass
class Answer:
    seconds: float
    log_sum: float = math.nan
    marginals: Marginals | None = None
    reading_seconds: float = 0


Outcome = Answer | str  # or why there is none


def beside(model: Path, suffix: str) -> str | None:
    plain = plain_name(model)
    for stem in (plain, plain.with_suffix("")):
        for packing in ("", *UNPACKERS):
            if (path := Path(f"{stem}{suffix}{packing}")).exists():
                return UNPACKERS.get(packing, bytes)(path.read_bytes()).decode()
    return None


def evidence_of(model: Path) -> dict[int, int]:
    numbers = [int(word) for word in (beside(model, ".evid") or "0").split()]
    pairs = numbers[1:] if len(numbers) % 2 else numbers[2:]  # some first count the samples
    return dict(zip(pairs[::2], pairs[1::2], strict=True))


def published_marginals(model: Path) -> Marginals | None:
    if not (text := beside(model, ".MAR")):
        return None
    words = iter(text.split()[1:])
    return [[float(next(words)) for _ in range(int(next(words)))] for _ in range(int(next(words)))]


def for_pyagrum(uai: Path) -> Path:
    """The same network as pyAgrum must be given it.

    Whatever the order of a scope, it takes the lowest variable to change fastest, where the format
    has the last. It also refuses two factors on the same variables.
    """
    import numpy as np

    words = iter(re.sub("#.*", "", uai.read_text()).split()[1:])

    def counted() -> list[str]:
        return [next(words) for _ in range(int(next(words)))]

    sizes = list(map(int, counted()))
    scopes = [list(map(int, counted())) for _ in range(int(next(words)))]
    tables = {}
    for scope in scopes:
        table = np.array(counted(), float).reshape([sizes[v] for v in scope])
        key = tuple(sorted(scope))
        tables[key] = tables.get(key, 1) * table.transpose(np.argsort(scope))
    tables.pop((), None)  # a constant changes no marginal
    rows = [["MARKOV"], [len(sizes)], sizes, [len(tables)]]
    rows += [[len(scope), *scope] for scope in tables]
    rows += [[table.size, *table.ravel("F").tolist()] for table in tables.values()]
    copy = uai.with_name("for-pyagrum.uai")
    copy.write_text("".join(" ".join(map(str, row)) + "\n" for row in rows))
    return copy


def be_pyagrum(path: str, evidence: str, limit: str) -> None:
    """In a process of its own, which the alarm ends."""
    import pyagrum as gum

    gum.setNumberOfThreads(1)
    is_bif = path.lower().endswith(".bif")
    if is_bif:
        load, infer = gum.loadBN, gum.LazyPropagation
    else:
        import pyagrum.markov_random_field as mrf

        load, infer = mrf.loadMRF, mrf.ShaferShenoyMRFInference
    signal.setitimer(signal.ITIMER_REAL, float(limit))
    start = time.perf_counter()
    network = load(path)
    reading_seconds = time.perf_counter() - start
    engine = infer(network)
    engine.setNumberOfThreads(1)
    for variable, value in json.loads(evidence):
        engine.addEvidence(variable, value)
    engine.makeInference()
    posteriors = [engine.posterior(variable) for variable in range(network.size())]
    seconds = time.perf_counter() - start
    signal.setitimer(signal.ITIMER_REAL, 0)
    marginals = [posterior.tolist() for posterior in posteriors]
    print(json.dumps(vars(Answer(seconds, math.nan, marginals, reading_seconds))))


class Heat:
    """All the runs on one model."""

    def __init__(self, options: argparse.Namespace, source: Path, folder: Path) -> None:
        self.options, self.folder = options, folder
        self.model = unpacked(source, folder)
        self.is_bif = self.model.suffix.lower() == ".bif"
        self.evidence = evidence_of(source)
        pairs = "".join(f" {variable} {value}" for variable, value in self.evidence.items())
        # Without the number of samples, toulbar2 misreads a single observation.
        (folder / "seen.evid").write_text(f"1\n{len(self.evidence)}{pairs}\n")

    def start(self, *command: object) -> Process:
        with open(os.devnull, "w") as errors:
            return execute(
                list(map(str, command)), self.folder, self.options.limit, errors.fileno()
            )

    def best_of(self, run: Callable[[], Outcome]) -> Outcome:
        best = run()
        for _ in range(self.options.repeat - 1):
            if isinstance(best, str) or best.seconds > 1:
                break
            if isinstance(again := run(), Answer) and again.seconds < best.seconds:
                best = again
        return best

    def arbopt(self, command: str) -> Outcome:
        limits = f"--time-limit {self.options.limit} --memory-limit {self.options.memory}G"
        flags = f"--evidence seen.evid --json --threads 1 {limits}".split()
        done = self.start(self.options.solver, command, self.model, *flags)
        if done.status != 0:
            return "FAILED"
        result = json.loads(done.output)
        if result["status"] != "exact":
            return str(result["status"])
        return Answer(done.seconds, result["log_sum"], result.get("marginals"))

    def pyagrum(self, path: Path) -> Outcome:
        evidence = json.dumps(list(self.evidence.items()))
        arguments = ["--be-pyagrum", path, evidence, self.options.limit]
        done = self.start(sys.executable, Path(__file__).resolve(), *arguments)
        if done.status != 0:
            return "time" if -done.status in (signal.SIGALRM, signal.SIGKILL) else "gave up"
        return Answer(**json.loads(done.output.splitlines()[-1]))

    def toulbar2(self, path: Path) -> Outcome:
        timer = f"-timer={math.ceil(self.options.limit)}"
        done = self.start(self.options.toulbar2, path, "seen.evid", "-logz", timer)
        if done.seconds > self.options.limit or "Time limit expired" in done.output:
            return "time"
        bounds = re.findall(r"^(\S+) <= Log\(Z\) <= (\S+) in ", done.output, re.MULTILINE)
        if done.status != 0 or not bounds or bounds[-1][0] != bounds[-1][1]:
            return "gave up"
        return Answer(done.seconds, float(bounds[-1][0]))

    def run(self) -> dict[str, Outcome]:
        if self.is_bif:
            agrum_file, uai = self.model, self.folder / "converted.uai"
            self.start(self.options.solver, "convert", self.model, uai)
        else:
            agrum_file, uai = for_pyagrum(self.model), self.model
        return {
            "marginals": self.best_of(lambda: self.arbopt("marginals")),
            "pyAgrum": self.best_of(lambda: self.pyagrum(agrum_file)),
            "count": self.best_of(lambda: self.arbopt("count")),
            "toulbar2": self.best_of(lambda: self.toulbar2(uai)),
        }


def distance(one: Marginals, other: Marginals) -> float:
    if list(map(len, one)) != list(map(len, other)):
        return math.inf
    rows = zip(one, other, strict=True)
    errors = [abs(p - q) for a, b in rows for p, q in zip(a, b, strict=True)]
    return math.inf if any(map(math.isnan, errors)) else max(errors, default=0)


def faults(runs: dict[str, Outcome], published: Marginals | None) -> list[str]:
    found = [f"{name} failed" for name, run in runs.items() if run == "FAILED"]
    answers = {name: run for name, run in runs.items() if isinstance(run, Answer)}
    marginals = {name: run.marginals for name, run in answers.items()} | {"published": published}
    for one, other in (
        ("marginals", "pyAgrum"),
        ("marginals", "published"),
        ("pyAgrum", "published"),
    ):
        a, b = marginals.get(one), marginals.get(other)
        if a and b and (error := distance(a, b)) > MARGINAL_SLACK:
            found.append(f"{one} and {other} differ by {error:.2g}")
    for other, slack in ("toulbar2", TOULBAR2_SLACK), ("marginals", 1e-8):
        if "count" in answers and other in answers:
            error = abs(answers["count"].log_sum - answers[other].log_sum)
            if not error <= slack:
                found.append(f"the logarithms of count and {other} differ by {error:.2g}")
    return found


def summarise(heats: list[dict[str, Outcome]]) -> None:
    def compare(label: str, one: str, other: str, without_reading: bool = False) -> None:
        pairs = [(heat[one], heat[other]) for heat in heats]
        ratios = [
            (a.seconds - without_reading * a.reading_seconds) / b.seconds
            for a, b in pairs
            if isinstance(a, Answer) and isinstance(b, Answer)
        ]
        if ratios:
            mean, spread = (
                statistics.geometric_mean(ratios),
                f"{min(ratios):.4g} to {max(ratios):.4g}",
            )
            print(f"{label}: {mean:.3g} ({spread}, on the {len(ratios)} that both finish)")

    finished = (f"{n} {sum(isinstance(heat[n], Answer) for heat in heats)}" for n in heats[0])
    print(f"\nExact of {len(heats)}:", ", ".join(finished))
    print("Geometric means of the ratios of times")
    compare("  pyAgrum to marginals", "pyAgrum", "marginals")
    compare("  the same, if pyAgrum alone read in no time", "pyAgrum", "marginals", True)
    compare("  toulbar2 to count", "toulbar2", "count")
    compare("  marginals to count", "marginals", "count")


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("roots", nargs="+", type=Path, metavar="FOLDER", help="or a file")
    parser.add_argument("--match", action="append", default=[], help="a part of the path")
    parser.add_argument("--limit", type=float, default=20, help="seconds for each run")
    parser.add_argument("--memory", type=int, default=8, help="GiB for each run")
    parser.add_argument("--repeat", type=int, default=3, help="runs of under a second")
    parser.add_argument("--solver", type=located, default=str(BENCH.parent / "build/arbopt"))
    parser.add_argument("--toulbar2", type=located, default="toulbar2")
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    if not importlib.util.find_spec("pyagrum"):
        sys.exit("this Python lacks pyAgrum: pip install pyagrum")
    files = [p for root in options.roots for p in (root.rglob("*") if root.is_dir() else [root])]
    models = sorted(
        path.resolve()
        for path in files
        if plain_name(path).suffix.lower() in (".uai", ".bif")
        and (not options.match or any(part in str(path) for part in options.match))
    )
    if not models:
        sys.exit("there is no uai or bif file to race on")
    resource.setrlimit(resource.RLIMIT_AS, (options.memory << 30,) * 2)  # each run inherits it
    print(f"{'seconds':24}{'marginals':>11}{'pyAgrum':>11}{'count':>11}{'toulbar2':>11}")
    heats, wrong = [], 0
    for model in models:
        with tempfile.TemporaryDirectory() as folder:
            runs = Heat(options, model, Path(folder)).run()
        cells = (run if isinstance(run, str) else f"{run.seconds:.4f}" for run in runs.values())
        found = faults(runs, published_marginals(model))
        row = f"{plain_name(model).name:24}" + "".join(f"{cell:>11}" for cell in cells)
        print(row, *found, sep="  ", flush=True)
        heats.append(runs)
        wrong += bool(found)
    summarise(heats)
    print(f"{wrong} with a failure or with answers that differ")
    return int(wrong > 0)


if __name__ == "__main__":
    if sys.argv[1:2] == ["--be-pyagrum"]:
        be_pyagrum(*sys.argv[2:])
    else:
        sys.exit(main())
