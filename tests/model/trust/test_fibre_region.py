import numpy as np
import pytest

from ickan_export.model.mechanics.fibres import with_fibres
from ickan_export.model.mechanics.loadings import nominal_deformation
from ickan_export.model.trust.region import Region
from tests.support import OBLIQUE, random_F

ALONG_Y = with_fibres([(0, 1, 0)])
SWAP = np.eye(3)[[1, 0, 2]]


def path(mode, end):
    return nominal_deformation(mode, np.linspace(1, end, 60))


def region_of(invariants, *paths):
    return Region.around(invariants.values(np.vstack(paths)), invariants, incompressible=True)


@pytest.mark.parametrize("F", [random_F(300, spread=0.5), path("uniaxial", 2), path("planar", 1.001), np.eye(3)[None]])
@pytest.mark.parametrize("directions", [OBLIQUE, np.eye(3)])
def test_the_data_lie_inside_a_region_of_few_faces(F, directions):
    invariants = with_fibres(directions, areas=True)
    region = Region.around(invariants.values(F), invariants)
    assert region.flag(invariants.values(F)).max() < 1
    assert region.faces[:, 3:].any(axis=1).sum() <= 5 * 6
    assert region.isotropic.flag(F_states := invariants.values(F)[:, :3]) == pytest.approx(
        Region.around(F_states).flag(F_states)
    )


@pytest.mark.parametrize("mode", ["uniaxial", "planar"])
def test_a_family_that_no_test_stretched_is_flagged_at_once(mode):
    region = region_of(ALONG_Y, path(mode, 2))
    along = nominal_deformation(mode, np.array([1.0005, 1.005])) @ SWAP
    assert (region.flag(ALONG_Y.values(along)) > 1).tolist() == [False, True]


def test_a_large_distortion_is_flagged_where_only_taut_fibres_saw_it():
    region = region_of(ALONG_Y, path("uniaxial", 2) @ SWAP, path("uniaxial", 1.2))
    sheet = ALONG_Y.values(
        nominal_deformation("uniaxial", np.array([1.9]))
        @ np.array([[0.6, 0.8, 0], [-0.8, 0.6, 0], [0, 0, 1]])[:, [1, 0, 2]]
    )
    assert region.low[3] < sheet[0, 3] < region.high[3]
    assert region.isotropic.flag(sheet[:, :3]) < 1 < region.flag(sheet)
