"""The compiled methods at the ends of what their settings allow."""

import numpy as np
import pytest
from helpers import bowl, record

from algorithms import SettingError, available, get_method


@pytest.mark.parametrize("method", available())
def test_every_allowed_extreme_of_every_parameter(method):
    for name, parameter in get_method(method).parameters.items():
        ends = [end for end in (parameter.least, parameter.most) if abs(end) < 1000]
        for value in parameter.options or ([True, False] if parameter.kind is bool else ends):
            try:
                points, _, _ = record(method, bowl, dim=3, budget=900, **{name: value})
            except SettingError as error:
                assert "population" in str(error) or "F_min" in str(error)
            else:
                assert len(points) == 900 and (np.abs(points) <= 5).all(), (name, value)


@pytest.mark.parametrize("method", available())
def test_fixed_coordinates_and_vast_boxes(method):
    for bounds in ([(2, 2), (-1, 1)], [(2, 2)] * 2, [(-1e300, 1e300)] * 2):
        points, _, _ = record(method, lambda x: abs(x).sum(), budget=1500, bounds=bounds)
        lower, upper = np.transpose(bounds)
        assert len(points) == 1500 and (lower <= points).all() and (points <= upper).all()


@pytest.mark.parametrize("method", available())
def test_a_cycle_limit_ends_the_run(method):
    _, _, result = record(method, bowl, dim=3, budget=10**6, cycles=4)
    assert result.nit == 4 and result.nfev < 5000
