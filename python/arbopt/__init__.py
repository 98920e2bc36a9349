"""An exact solver for constraint optimization on finite domains.

>>> import arbopt
>>> model = arbopt.Model()
>>> model.add_variables(["ann", "bob"], ["early", "late"])
>>> model.add_table(["ann", "bob"], [[9, 2], [3, 9]])
>>> result = model.solve()
>>> result.status, result.objective, result["ann"]
('optimal', 2, 'early')
"""

try:
    from . import _core
except ImportError as error:
    if "shared object" not in str(error):
        raise
    raise ImportError(
        f"arbopt needs a system library that is missing ({error}). On Debian or Ubuntu, run:\n"
        "  sudo apt-get install libabsl-dev libfmt-dev libbz2-dev liblzma-dev libzstd-dev"
    ) from error

from ._analysis import Analysis, EliminationForecast
from ._core import Error
from ._dimod import from_dimod
from ._model import Model, merge_levels, parse, read
from ._options import Decomposition, Objective, Options, Progress
from ._pgmpy import from_pgmpy
from ._ranking import Ranking, Solution
from ._results import Charge, Conflict, Explanation, Function, Interrupted, Result
from ._sums import QueryResult, SumResult

__version__ = _core.version
__all__ = [
    "Analysis",
    "Charge",
    "Conflict",
    "Decomposition",
    "EliminationForecast",
    "Error",
    "Explanation",
    "Function",
    "Interrupted",
    "Model",
    "Objective",
    "Options",
    "Progress",
    "QueryResult",
    "Ranking",
    "Result",
    "Solution",
    "SumResult",
    "from_dimod",
    "from_pgmpy",
    "merge_levels",
    "parse",
    "read",
]
