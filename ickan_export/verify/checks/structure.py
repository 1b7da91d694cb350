"""An inhomogeneous problem, solved with the export and with the model."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from ickan_export.fem.elements.body import Body
from ickan_export.fem.errors import NotConverged
from ickan_export.fem.materials.constitutive import first_loading
from ickan_export.fem.solvers.newton import Solution, solve
from ickan_export.model.material import Material
from ickan_export.verify.comparing.case import Case
from ickan_export.verify.comparing.case_constitutive import constitutive_of
from ickan_export.verify.comparing.reference import Reference
from ickan_export.verify.comparing.spatial_response import relative_error
from ickan_export.verify.outcome import Check
from ickan_export.verify.solvers.block import TwistedBlock

SOLUTION_LIMIT = 1e-8
_SEVERITIES = (1.0, 0.5, 0.25, 0.1, 0.03)
_MOST_ITERATIONS = 15  # in a longer struggle, rounding can decide which way the line search goes
_LOCKING = 50.0  # the ratio of bulk to shear modulus beyond which the mixed element is used


def solved_blocks(material: Material, divisions: int) -> Iterator[tuple[TwistedBlock, Body, Solution]]:
    """The twisted blocks that the model solves with ease, from the most deformed to the least."""
    for severity in _SEVERITIES:
        block = TwistedBlock(material, divisions, severity=severity)
        body = Body(block.mesh, "3d", mixed=material.bulk_modulus > _LOCKING * material.shear_modulus)
        with suppress(NotConverged), np.errstate(all="ignore"):
            solution = solve(body, first_loading(Reference(material).law), block.held, block.target)
            if solution.iterations <= _MOST_ITERATIONS and solution.stable:
                yield block, body, solution


def solved_both_ways(case: Case) -> Iterator[Check]:
    for block, body, expected in solved_blocks(case.reference.material, divisions=3):
        try:
            found = solve(body, constitutive_of(case), block.held, block.target)
        except NotConverged as error:
            yield Check.condition("twisted block", False, note=f"the model converges, but the export gives {error}")
            return
        for name, part in (("displacements", "displacements"), ("reactions", "forces")):
            difference = relative_error(getattr(found, part), getattr(expected, part))
            yield Check.measured(f"twisted block: {name}", difference, SOLUTION_LIMIT)
        note = f"{found.iterations} with the export, {expected.iterations} with the model"
        more = abs(found.iterations - expected.iterations)
        yield Check.measured("twisted block: difference in Newton iterations", more, 0, note=note)
        return
    yield Check.not_run("twisted block", "the reference solver finds no stable solution with the model itself")
