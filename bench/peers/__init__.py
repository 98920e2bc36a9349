"""The solvers that race.py runs through their Python packages. This file imports none of them."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Peer:
    label: str  # in the report
    package: str  # for pip
    module: str  # that the package installs
    driver: str  # the module here whose `solve` runs it
    settings: dict[str, object] = field(default_factory=dict)


PEERS = {
    "pytoulbar2": Peer("pytoulbar2", "pytoulbar2", "pytoulbar2", "toulbar2"),
    "pytoulbar2-vac": Peer("pytoulbar2 VAC", "pytoulbar2", "pytoulbar2", "toulbar2", {"vac": 1}),
    "cpsat": Peer("CP-SAT", "ortools", "ortools", "cpsat"),
    "cpsat-core": Peer(
        "CP-SAT core",
        "ortools",
        "ortools",
        "cpsat",
        {"optimize_with_core": True, "linearization_level": 0},
    ),
    "cpsat-lp": Peer("CP-SAT LP", "ortools", "ortools", "cpsat", {"linearization_level": 2}),
    "highs": Peer("HiGHS", "highspy", "highspy", "highs"),
    "rc2": Peer("RC2", "python-sat", "pysat", "rc2"),
    "uwrmaxsat": Peer("UWrMaxSat", "hermax", "hermax", "uwrmaxsat"),
    "wmaxcdcl": Peer("WMaxCDCL", "hermax", "hermax", "wmaxcdcl"),
    "exact": Peer("Exact", "exact", "exact", "exact"),
}
