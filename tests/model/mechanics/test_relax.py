import numpy as np
import pytest

from ickan_export.model.laws.law import Derivatives
from ickan_export.model.mechanics.invariants import ISOTROPIC
from ickan_export.model.mechanics.loadings import relax


class TwoPlateaus:
    """The pressure is all but constant on both sides of J = 1.2, where it is 0."""

    invariants = ISOTROPIC

    def derivatives(self, invariants):
        x, n = invariants[:, 2] - 1.2, len(invariants)
        return Derivatives(np.zeros(n), np.outer(np.arctan(100 * x), [0, 0, 1]), np.zeros((n, 3, 3)))


def test_the_free_thickness_is_found_between_two_plateaus():
    assert relax(TwoPlateaus(), np.eye(3)[None], (2,))[0, 2, 2] == pytest.approx(1.2, abs=1e-10)
