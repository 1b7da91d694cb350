"""Every element with a history: cycles and holds against homogeneous answers, and a block against felupe."""

from dataclasses import replace

import numpy as np
import pytest

from ickan_export.common.errors import InputError
from ickan_export.fem.elements.body import Body
from ickan_export.fem.materials.constitutive import from_law
from ickan_export.fem.materials.oriented import Oriented
from ickan_export.fem.materials.patchwork import Patchwork
from ickan_export.fem.materials.through_time import committed, lasting
from ickan_export.fem.solvers import explicit, newton
from ickan_export.fem.solvers.load_steps import load_steps
from ickan_export.fem.specimens.built_in import Grip, Specimen
from ickan_export.fem.specimens.grids import grid
from ickan_export.model.history.arm import Arm
from ickan_export.model.history.history import History
from ickan_export.model.history.mullins import Mullins
from ickan_export.model.material import Material
from tests.model.history.test_history import MATERIALS
from tests.support import mooney_rivlin, rotations, rubber, sample_history

DELTAS, TIMES = np.array([0.2, 0.4, 0.4, 0.4, 0.1, -0.05, 0.3, 0.5]), np.array([0.2, 0.4, 1, 5, 5, 6, 6.5, 7])
SHEET = Material(rubber(0.5, 0.02), history=sample_history())
BODIES = {
    "plain": ("rubber", "3d", {}),
    "mixed": ("sheet", "3d", {"mixed": True}),
    "foam": ("foam", "axisymmetric", {"mixed": True}),
    "plane stress": ("foam", "plane-stress", {}),
    "sheet": ("sheet", "plane-stress", {"incompressible": True}),
    "fibres": ("fibres", "3d", {"mixed": True}),
}


def clamped(kinematics, **options):
    mesh = grid([2, 2, 2], "hex8") if kinematics == "3d" else grid([3, 3], "quad4")
    axes = range(mesh.points.shape[1])
    grips = [Grip("bottom", k) for k in axes] + [Grip("top", k, (0.3, 1.0, 0.2)[k]) for k in axes]
    if kinematics == "axisymmetric":
        grips = [one for one in grips if one.axis] + [Grip("bottom", 0), Grip("left", 0)]
    return Body(mesh, kinematics, **options), Specimen(mesh, tuple(grips))


@pytest.mark.parametrize("case", BODIES)
def test_each_point_follows_the_model_along_its_own_path(case):
    kind, kinematics, options = BODIES[case]
    material, (body, specimen) = (MATERIALS | {"sheet": SHEET})[kind], clamped(kinematics, **options)
    law, count = from_law(material), body.assembly.volumes.size
    Q = rotations(count) if kind == "fibres" else np.tile(np.eye(3), (count, 1, 1))
    law = Oriented(law, Q)
    steps = list(load_steps(body, law, specimen, DELTAS, times=TIMES))
    F, P = (np.array([getattr(one.response, name) for one in steps]) for name in "FP")
    expected = material.piola_along(F @ Q.mT, TIMES) @ Q
    if body.incompressible:
        expected -= (expected * F)[..., 2:, 2:] * np.linalg.inv(F).mT
    assert pytest.approx(expected, abs=1e-8 * np.abs(P).max()) == P
    assert max(one.iterations for one in steps) < 12
    assert (np.diff([one.memory.relaxed for one in steps], axis=0) >= 0).all()

    law = lasting(committed(lasting(law, 0.5), F[1]), 2.0)
    u, move = steps[0].displacements, 1e-7 * np.random.default_rng(0).normal(size=specimen.held.shape)
    K = body.stiffness(law, u)[1]
    change = (body.respond(law, u + move).forces - body.respond(law, u - move).forces).ravel() / 2
    assert K @ move.ravel() == pytest.approx(change, abs=1e-6 * np.abs(change).max())
    assert abs(K - K.T).max() > 1e-10 * abs(K).max()


def test_cut_steps_leave_no_trace(monkeypatch):
    body, specimen = clamped("3d")
    runs = []
    for most in (25, 4):
        monkeypatch.setattr(newton, "_MOST_ITERATIONS", most)
        runs.append(list(load_steps(body, from_law(MATERIALS["rubber"]), specimen, [0.5, 0.2], times=[1, 2]))[-1])
    assert runs[1].iterations > runs[0].iterations
    assert runs[1].memory.state == pytest.approx(runs[0].memory.state, abs=1e-8)


def test_an_elastic_part_beside_the_law_remembers_nothing():
    (body, specimen), material = clamped("plane-stress"), MATERIALS["rubber"]
    choices = np.arange(9).repeat(4) % 3
    law = Patchwork([from_law(material), from_law(mooney_rivlin()), from_law(material)], choices)
    steps = list(load_steps(body, law, specimen, DELTAS[:5], times=TIMES[:5]))
    expected = material.piola_along([one.response.F for one in steps], TIMES[:5])[-1]
    assert steps[-1].response.P[choices != 1] == pytest.approx(expected[choices != 1], abs=1e-8)
    assert ((steps[-1].memory.factor < 1) == (choices != 1)).all()
    assert ((steps[-1].memory.relaxed > 1e-20) == (choices != 1)).all()


def test_arms_need_times():
    body, specimen = clamped("3d")
    with pytest.raises(InputError, match="needs the time"):
        next(load_steps(body, from_law(SHEET), specimen, DELTAS))


def test_a_slow_explicit_cycle_is_the_static_one_and_its_energy_balances():
    material = Material(mooney_rivlin(), history=History(Mullins(2, 0.1, 0.2), (Arm.neo_hookean(10, 1.0),)))
    (body, specimen), times = clamped("plane-strain"), np.linspace(0.5, 15, 30)

    def delta(time):
        return 0.4 * np.sin(np.pi * time / 20) ** 2

    static = list(load_steps(body, from_law(material), specimen, delta(times), times=times))[-1]
    update = explicit.stress_update(body, from_law(material))
    motion = explicit.integrate(body, update, 0.1, specimen.held, lambda t: specimen.target(delta(t)), 15, 0.03, 1.0)
    assert specimen.reactions(motion.forces) == pytest.approx(specimen.reactions(static.forces), abs=0.01)
    assert motion.energies.imbalance < 0.005


@pytest.mark.parametrize(("softens", "limit"), [(True, 1e-7), (False, 0.01)])
def test_a_block_against_felupe(softens, limit):
    """felupe differentiates through its viscous step, so that stress differs by about dt / tau."""
    fe = pytest.importorskip("felupe")
    body, specimen = clamped("3d")
    shape, volume = fe.NeoHooke(mu=1.0), fe.Volumetric(bulk=3.0)
    if softens:
        history, theirs = History(Mullins(2.2, 0.15, 0.3)), [fe.OgdenRoxburgh(shape, r=2.2, m=0.15, beta=0.3), volume]
    else:
        arm = fe.Hyperelastic(fe.finite_strain_viscoelastic, mu=2.0, eta=200.0, dtime=1.0, nstatevars=6)
        history, theirs = History(arms=(Arm.neo_hookean(100, 2.0),)), [arm, shape, volume]
    region = fe.RegionHexahedron(fe.Mesh(body.mesh.points, body.mesh.cells, "hexahedron"))
    field = fe.FieldContainer([fe.Field(region, dim=3)])
    solids = [fe.SolidBody(one, field) for one in theirs]
    if not softens:
        solids[0].results.statevars[[0, 3, 5]] = 1
    material = replace(Material(mooney_rivlin()), history=history)
    held, free = np.flatnonzero(specimen.held), np.flatnonzero(~specimen.held)
    steps = load_steps(body, from_law(material), specimen, DELTAS, times=np.arange(1.0, 9))
    for delta, ours in zip(DELTAS, steps, strict=True):
        grips = specimen.target(delta).ravel()[held]
        found = fe.newtonraphson(items=solids, dof0=held, dof1=free, ext0=grips, tol=1e-10, verbose=0)
        assert ours.forces.ravel() == pytest.approx(np.ravel(found.fun), abs=limit * np.abs(ours.forces).max())
