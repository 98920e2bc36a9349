"""Solves one small model again and again with other observations, and watches the memory."""

import argparse
import resource
import time
from pathlib import Path

import arbopt

MODEL = Path(__file__).resolve().parents[1] / "examples/adder.cfn"
READINGS = 5


def resident_mebibytes() -> float:
    pages = int(Path("/proc/self/statm").read_text().split()[1])
    return pages * resource.getpagesize() / 2**20


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--solves", type=int, default=10_000)
    batch = parser.parse_args().solves // READINGS
    model = arbopt.read(MODEL)
    modes = model.domain("o1")
    for reading in range(1, READINGS + 1):
        start = time.process_time()
        for i in range(batch):
            observations = {"y": i % 2, "o1": modes[i // 2 % len(modes)]}
            result = model.solve(observations=observations, progress=lambda state: None)
            assert result.status == "optimal"
        each = (time.process_time() - start) / batch * 1e3
        print(f"{reading * batch:6} solves  {resident_mebibytes():.2f} MiB  {each:.2f} ms each")


if __name__ == "__main__":
    main()
