"""The local axes that *ORIENTATION defines."""

from typing import NamedTuple

import numpy as np

from ickan_export.common.arrays import Floats

Point = tuple[float, float, float]


class Orientation(NamedTuple):
    """Rectangular: `a` lies on axis 1, and `b` in the plane of axes 1 and 2.

    Cylindrical: axis 3 runs from `a` to `b`, and axis 1 from that line to the point.
    """

    a: Point
    b: Point
    cylindrical: bool = False

    def frame(self, point: Floats | None = None) -> Floats:
        """Column i is the local axis i in global ones."""
        a, b = np.array(self.a), np.array(self.b)
        if self.cylindrical:
            assert point is not None
            third, second = b - a, np.cross(b - a, point - a)
            axes = np.column_stack([np.cross(second, third), second, third])
        else:
            third = np.cross(a, b)
            axes = np.column_stack([a, np.cross(third, a), third])
        return np.asarray(axes / np.linalg.norm(axes, axis=0))


# No axis or plane of these is a global one, and neither is its own transpose, so no symmetry can hide a fault.
SKEW = Orientation((2.0, 1.0, 1.5), (-1.0, 2.0, 1.2))
CYLINDRICAL = Orientation((-0.7, -0.6, 0.1), (-0.3, -1.1, 1.4), cylindrical=True)
