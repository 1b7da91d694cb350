"""The turns and holds of a long, noisy strain."""

import numpy as np

from ickan_export.data.logs.path import holds, turns


def test_the_turns_are_the_extreme_rows_of_each_leg():
    corners = [0, 9_001, 20_000, 20_030, 20_070, 50_003]
    exact = np.interp(np.arange(50_004), corners, [0, 1, 0.2, 0.9, 0.1, 2])
    strain = np.random.default_rng(0).normal(exact, 1e-3)
    peak, dip = strain[:20_000].argmax(), 9_001 + strain[9_001:20_030].argmin()
    last_dip = 20_030 + strain[20_030:].argmin()
    assert turns(strain, 0.02) == [0, peak, dip, 20_030, last_dip, 50_003]


def test_each_hold_is_found_once():
    distance = np.interp(np.arange(500), [0, 100, 200, 300, 400, 499], [0, 1, 1, 2, 2, 3])
    assert holds(distance, 0.001) == [(100, 200), (300, 400)]
    assert holds(np.linspace(0, 1, 500), 0.001) == []
