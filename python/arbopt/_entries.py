"""From the user's numbers to the library's entries: 64-bit units of cost, or factors."""

import math
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from numbers import Integral, Rational, Real
from typing import Any, Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._core import Error

Kind: TypeAlias = Literal["costs", "factors", "log_factors"]
KINDS: tuple[Kind, ...] = ("costs", "factors", "log_factors")

Array: TypeAlias = NDArray[Any]
FORBIDDEN_UNITS = 2**63 - 1
_EXACT_FLOATS = 2**53


def whole(number: Any, what: str, least: int = -(2**62), most: int = 2**62) -> int:
    """The number as an int, if it is one."""
    is_real = isinstance(number, Real | Decimal | np.bool_)
    if type(number) is not int and not (is_real and float(number).is_integer()):
        raise Error(f"{what} must be a whole number, not {number!r}")
    integer = int(number)
    if not least <= integer <= most:
        raise Error(f"{what} must be between {least} and {most}, not {number}")
    return integer


def as_array(values: Any, what: str) -> Array:
    """Keeps every digit: NumPy would make floats of a list that mixes large ints with inf."""
    try:
        array = np.asarray(values)
    except ValueError:
        raise Error(f"{what} has rows of different lengths") from None
    if array.dtype.kind not in "biufO":
        raise Error(f"{what} holds {array.dtype.type.__name__}, not real numbers")
    is_converted = array.dtype.kind == "f" and not isinstance(values, np.ndarray)
    if is_converted and (np.isfinite(array) & (np.abs(array) >= _EXACT_FLOATS)).any():
        return np.asarray(values, dtype=object)
    return array


def _refuse(array: Array, faulty: Array, what: str, cause: str) -> None:
    if faulty.any():
        place = np.unravel_index(faulty.argmax(), array.shape)
        at = f" at index {[int(i) for i in place]}" if array.size > 1 else ""
        raise Error(f"{what} holds {array[place]}{at}: {cause}")


@dataclass(frozen=True)
class Entries:
    """What the tables of a model hold."""

    kind: Kind
    maximize: bool
    decimals: int
    rounds: bool

    @property
    def forbidden(self) -> float:
        if self.kind == "factors":
            return 0.0
        return -math.inf if self.maximize else math.inf

    @property
    def neutral(self) -> int:
        return 1 if self.kind == "factors" else 0

    def convert(self, array: Array, what: str) -> Array:
        """Of the same shape. Raises Error at the first entry that the model cannot take."""
        if array.dtype.kind == "O":
            is_other = np.vectorize(lambda x: not isinstance(x, Real | Decimal | np.bool_), [bool])
            _refuse(array, is_other(array), what, "an entry must be a real number")
        if self.kind != "costs":
            return self._factors(array.astype(np.float64, copy=False), what)
        if array.dtype.kind in "biu":
            return self._whole_costs(array, what)
        if array.dtype.kind == "f":
            return self._real_costs(array.astype(np.float64, copy=False), what)
        return np.array([self._exact_cost(x, what) for x in array.flat]).reshape(array.shape)

    def units(self, cost: Any, what: str) -> int:
        return int(self.convert(as_array([cost], what), what)[0])

    def _refuse_unreal(self, array: Array, what: str) -> None:
        _refuse(array, np.isnan(array), what, "an entry cannot be NaN")
        cause = f"in this model the entry that forbids is {self.forbidden}"
        _refuse(array, np.isinf(array) & (array != self.forbidden), what, cause)

    def _factors(self, array: Array, what: str) -> Array:
        self._refuse_unreal(array, what)
        if self.kind == "factors":
            _refuse(array, array < 0, what, "a factor cannot be negative")
        return array

    @property
    def _too_large(self) -> str:
        return f"a cost must fit 64 bits with {self.decimals} decimals"

    @property
    def _too_fine(self) -> str:
        return f"costs have {self.decimals} decimals here; for more, use Model(decimals=...)"

    def _whole_costs(self, array: Array, what: str) -> Array:
        scale = 10**self.decimals
        largest = (FORBIDDEN_UNITS - 1) // scale
        if int(array.max()) > largest or int(array.min()) < -largest:
            _refuse(array, np.abs(array.astype(object)) > largest, what, self._too_large)
        units = array.astype(np.int64, copy=False)
        return units if scale == 1 else units * scale

    def _real_costs(self, array: Array, what: str) -> Array:
        scale = 10.0**self.decimals
        largest = 9.2e18 / scale
        if not -largest < array.min() <= array.max() < largest:
            self._refuse_unreal(array, what)
            forbids = np.isinf(array)
            finite = np.where(forbids, 0.0, array)
            _refuse(array, np.abs(finite) >= largest, what, self._too_large)
            return np.where(forbids, FORBIDDEN_UNITS, self._real_costs(finite, what))
        scaled = array if scale == 1 else array * scale
        units = np.rint(scaled, out=np.empty(array.shape, np.int64), casting="unsafe")
        if not self.rounds and (units != scaled).any():
            noise = 1e-9 + 1e-15 * np.abs(scaled)
            _refuse(array, np.abs(units - scaled) > noise, what, self._too_fine)
        return units

    def _exact_cost(self, cost: Any, what: str) -> int:
        if not isinstance(cost, Rational) and not (isinstance(cost, Decimal) and cost.is_finite()):
            return int(self._real_costs(np.array([float(cost)]), what)[0])
        exact = Fraction(int(cost) if isinstance(cost, Integral) else cost)
        scaled: Fraction = exact * 10**self.decimals
        if abs(scaled) >= FORBIDDEN_UNITS - 1:
            raise Error(f"{what} holds {cost}: {self._too_large}")
        if scaled.denominator != 1 and not self.rounds:
            raise Error(f"{what} holds {cost}: {self._too_fine}")
        return round(scaled)
