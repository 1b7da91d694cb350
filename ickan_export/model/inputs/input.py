"""What every kind of input says of itself. An input K(I_a) is convex in F, cof F and J, at least on J = 1.

A convex, non-decreasing function of such inputs is therefore polyconvex.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, ClassVar, NamedTuple, Self

import numpy as np

from ickan_export.common.arrays import Floats
from ickan_export.model.inputs.code import Code, Jet
from ickan_export.model.inputs.notation import Notation
from ickan_export.model.laws.law import Derivatives
from ickan_export.model.mechanics.invariants import ISOTROPIC, VOLUME, Invariant, Invariants

LEAST_SLOPE = 1e-3  # keeps the initial moduli positive


class Prior(NamedTuple):
    """What the default recipe expects of an input's edge f(K). Slopes are shares of the initial modulus.

    The data choose the spread of f'(0) among `usual_slopes`, and f'(0) is at least `least_slope`. The edge keeps its
    plain shape, (K + shift)^`plain_power`, unless another gains `price_of_curving` in chi^2. Past the data it
    straightens, unless it `keeps_stiffening`. One that `needs_two_paths` stays plain on data from one kind of test,
    and with tension alone it is given its `usual_share`. To be added to a law, it must gain `relative_price` times
    the usual price.
    """

    usual_slopes: tuple[float, ...]
    price_of_curving: float
    least_slope: float = 0.0
    plain_power: float = 1.0
    keeps_stiffening: bool = False
    needs_two_paths: bool = False
    usual_share: float = 0.0
    relative_price: float = 1.0


class Input(ABC):
    """A kind is a frozen dataclass. `form` names it in the model file, from `format_version` on.

    K is never negative. It is zero and free of stress at rest, unless it `is_two_sided`: then it falls below its value
    at rest too, and leaves a pressure there, which the law takes away.
    """

    form: ClassVar[str]
    format_version: ClassVar[int] = 1
    is_two_sided: ClassVar[bool] = False
    is_directed: ClassVar[bool] = False  # it belongs to a family of fibres, and has no stiffness at rest
    largest_invariant: ClassVar[float] = np.inf  # an export refuses a larger I1bar or I2bar, at which it could overflow
    exponent: float = 1.0

    @property
    @abstractmethod
    def reads(self) -> tuple[Invariant, ...]:
        """The invariants that it depends on."""

    @property
    @abstractmethod
    def is_polyconvex(self) -> bool:
        """At every deformation, and not only on J = 1."""

    @property
    @abstractmethod
    def label(self) -> str: ...

    @property
    @abstractmethod
    def prior(self) -> Prior: ...

    @abstractmethod
    def evaluate(self, *values: Floats) -> Derivatives:
        """K and its derivatives in the invariants that it `reads`, from their values."""

    @abstractmethod
    def in_torch(self, *values: Any) -> Any:
        """K alone, from tensors, for autograd to differentiate."""

    @abstractmethod
    def generate(self, code: Code) -> Jet:
        """K less its value at rest, and its derivatives, as steps of an exported routine."""

    @abstractmethod
    def written(self, notation: Notation) -> str:
        """As one factor of a formula."""

    @classmethod
    @abstractmethod
    def from_entry(cls, entry: Mapping[str, Any]) -> Self:
        """The reverse of `entry`."""

    def entry(self) -> dict[str, Any]:
        """As the model file holds it."""
        return {"invariant": self.reads[0].name, "form": self.form, "exponent": self.exponent}

    @property
    def meaning(self) -> str:
        """What it adds to a law, in plain words."""
        return self.label

    @property
    def brings(self) -> tuple[Invariant, ...]:
        """The invariants that a law with this input has in its list."""
        return self.reads

    @property
    def at_rest(self) -> Derivatives:
        return self.evaluate(*(np.array([one.at_rest]) for one in self.reads))

    @property
    def sees_volume(self) -> bool:
        return VOLUME in self.reads

    @property
    def sees_shape(self) -> bool:
        return self.reads != (VOLUME,)

    @property
    def shift(self) -> float | None:
        """The b of an input K = x^exponent - b, for which (K + b)^p - b^p is the same kind `with_exponent`."""
        return None

    @property
    def ogden_power(self) -> float | None:
        """The p for which K^p, or (K + `shift`)^p, is a sum of powers of the stretches."""
        return None

    def with_exponent(self, exponent: float) -> "Input":
        raise NotImplementedError(f"{self.label} has no exponent")

    def written_power(self, p: float, notation: Notation) -> str:
        """K^p."""
        return notation.power(self.written(notation), p)


def of_one_invariant(value: Floats, slope: Floats, curvature: Floats) -> Derivatives:
    return Derivatives(value, slope[:, None], curvature[:, None, None])


def invariants_of(inputs: Sequence[Input], listed: Invariants = ISOTROPIC) -> Invariants:
    """Those that the inputs bring, and the `listed` ones whether they are read or not."""
    return Invariants.including([*listed, *(invariant for one in inputs for invariant in one.brings)])


def input_derivatives(inputs: Sequence[Input], states: Floats, listed: Invariants = ISOTROPIC) -> Derivatives:
    """K (inputs, n), dK (inputs, n, m) and d2K (inputs, n, m, m), in all m of `invariants_of(inputs, listed)`."""
    invariants, shape = invariants_of(inputs, listed), (len(inputs), *states.shape)
    K, dK, d2K = np.zeros(shape[:2]), np.zeros(shape), np.zeros((*shape, shape[2]))
    for i, one in enumerate(inputs):
        columns = invariants.columns(one.reads)
        rows = np.array(columns)[:, None]
        K[i], dK[i][:, columns], d2K[i][:, rows, columns] = one.evaluate(*(states[:, column] for column in columns))
    return Derivatives(K, dK, d2K)


def input_values(inputs: Sequence[Input], states: Floats, listed: Invariants = ISOTROPIC) -> Floats:
    """K, of shape (n, inputs)."""
    invariants = invariants_of(inputs, listed)
    return np.stack([one.evaluate(*states.T[invariants.columns(one.reads)]).W for one in inputs], axis=1)
