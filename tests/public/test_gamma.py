import numpy as np
import pytest
from scipy import stats

import exact
from uclstats import DataWarning, gamma


@pytest.mark.parametrize("shape", [0.02, 0.3, 1, 9, 11, 1e3, 1e9, 1e20])
@pytest.mark.parametrize("n", [2, 7, 150])
def test_shape_against_mpmath(shape, n):
    x = np.random.default_rng(n).gamma(shape, size=n)
    assert exact.relative_errors([gamma.fit(x).shape], [exact.gamma_shape(x)])[0] < 1e-12


@pytest.mark.parametrize(
    "x", [[100, 100, 100, 100.000001], [1, 1, 1 + 2**-52], [1e-300, 1, 1e300], [5e-324, 1e-323, 1e300]]
)
def test_nearly_constant_and_very_spread_data(x):
    assert exact.relative_errors([gamma.fit(x).shape], [exact.gamma_shape(x)])[0] < 1e-12


def test_known_shapes():
    assert gamma.fit([0.002, 0.03, 0.2, 0.9, 2.5, 7, 19, 60]).shape == pytest.approx(0.26910876, abs=1e-8)
    assert gamma.fit([100, 100, 100, 100.000001]).shape == pytest.approx(5.3333e16, rel=1e-4)


def test_scale_and_bias_correction():
    x = np.array([2.0, 3, 5, 8, 13])
    fit, (shape, _, scale) = gamma.fit(x), stats.gamma.fit(x, floc=0)
    corrected = 2 / 5 * shape + 2 / 15
    assert (fit.shape, fit.scale) == pytest.approx((shape, scale))
    assert (fit.shape_corrected, fit.scale_corrected) == pytest.approx((corrected, x.mean() / corrected))
    assert gamma.fit([1, 2, 4]).shape_corrected is None


def test_a_batch_marks_what_it_cannot_fit():
    with pytest.warns(DataWarning, match="2 of 3 data sets") as caught:
        fit = gamma.fit([[1, 2, 4, 8, np.nan], [0, 1, 2, 3, 4], [5] * 5], axis=1)
    assert len(caught) == 1
    np.testing.assert_array_equal(fit.shape, [gamma.fit([1, 2, 4, 8]).shape, np.nan, np.nan])


@pytest.mark.parametrize(
    ("x", "why"), [([0, 1, 2], "positive"), ([3, 3], "all equal"), ([], "at least 2"), (["<1", 2, 3], "nondetects")]
)
def test_refusals(x, why):
    with pytest.raises(ValueError, match=why):
        gamma.fit(x)


def test_the_adjusted_level_between_and_beyond_the_table():
    assert gamma.adjusted_level(15) == pytest.approx((0.0267 + 0.0380) / 2)
    assert gamma.adjusted_level(100) == pytest.approx(0.05 - 0.24 / 100)
    for arguments in [(4,), (10, 0.975)]:
        with pytest.raises(ValueError, match="must be"):
            gamma.adjusted_level(*arguments)
