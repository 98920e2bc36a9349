#!/usr/bin/env python3
"""Try other values for rows of the tuning table, and leave one family out at a time.

  bench/sweep.py FOLDER --try favourite_share=0.5,8 --try forecast_reach=0,20

For each row it prints the time under each value, against the default's. Then each family in turn
gets the value that is best on all the others; "held out" is the time that results, so a row whose
figure is not below 1 should keep its default. Times are geometric means of CPU seconds plus 10 ms,
on one thread; a run without proof counts as the limit. An instance's family is its folder.
"""

import argparse
import json
import math
import sys
import tempfile
from pathlib import Path
from statistics import geometric_mean

from race import execute, find_instances, unpacked
from race_report import SHIFT

Times = dict[Path, float]


def seconds_on(model: Path, setting: str | None, options: argparse.Namespace) -> float:
    command = [options.arbopt, "solve", str(model), "--json", "--threads", "1"]
    command += ["--time-limit", str(options.limit), *(["--tune", setting] if setting else [])]
    process = execute(command, model.parent, options.limit)
    if process.status != 0:
        sys.exit(f"arbopt failed on {model}")
    is_proved = json.loads(process.output)["status"] in ("optimal", "infeasible")
    return SHIFT + (process.cpu_seconds if is_proved else options.limit)


def held_out(ratios: dict[str, Times]) -> float:
    """`ratios` has each value's times against the default's, and the default itself first."""
    chosen = []
    for instance in ratios["default"]:
        harm = {
            value: sum(math.log(r) for other, r in own.items() if other.parent != instance.parent)
            for value, own in ratios.items()
        }
        chosen.append(ratios[min(harm, key=harm.__getitem__)][instance])
    return geometric_mean(chosen)


def sweep(trial: str, models: dict[Path, Path], options: argparse.Namespace) -> str:
    name, values = trial.split("=")
    ratios: dict[str, Times] = {value: {} for value in ["default", *values.split(",")]}
    for instance, model in models.items():
        # The default runs again for each row, since the machine's speed drifts.
        usual = seconds_on(model, None, options)
        for value, own in ratios.items():
            is_default = value == "default"
            seconds = usual if is_default else seconds_on(model, f"{name}={value}", options)
            own[instance] = seconds / usual
    tried = [f"{value}: {geometric_mean(own.values()):.2f}" for value, own in ratios.items()]
    return f"{name:24} {'  '.join(tried[1:])}  held out: {held_out(ratios):.2f}"


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    add = parser.add_argument
    add("instances", nargs="+", type=Path, help="folders or files")
    add("--try", dest="trials", action="append", required=True, metavar="NAME=VALUE,...")
    add("--match", action="append", default=[], help="only paths that hold this; may be repeated")
    add("--limit", type=float, default=5, help="seconds for each run")
    add("--arbopt", default=str(Path(__file__).resolve().parents[1] / "build/arbopt"))
    options = parser.parse_args()
    instances = find_instances(options.instances, options.match)
    if not instances:
        sys.exit("no instances; see --help")
    with tempfile.TemporaryDirectory() as folder:
        models = {}
        for index, instance in enumerate(instances):
            own = Path(folder, str(index))
            own.mkdir()
            models[instance] = unpacked(instance, own)
        for trial in options.trials:
            print(sweep(trial, models, options), flush=True)


if __name__ == "__main__":
    main()
