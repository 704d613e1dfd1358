"""The special functions that a browser uses."""

import subprocess
import sys

import numpy as np
import pytest
import scipy.special

from hmwidgets.core import without_scipy

from ..common import ROOT

EDGES = [0, 1, -1, np.inf, -np.inf, np.nan]
Z = [*np.linspace(-37, 37, 149), -50, -1e3, -1e150, *EDGES]
P = [1e-300, 1e-20, 1e-5, 0.025, 0.3, 0.5, 0.9, 1 - 1e-9, 0, 1]
SHAPES = [0.5, 1, 2, 7.5, 33, 500]
X = [1e-20, 0.01, 0.9, 3, 30, 480, 600, 0, np.inf]
GRIDS = {
    "erfc": [np.linspace(-5, 25, 61)],
    "ndtr": [Z],
    "log_ndtr": [Z],
    "ndtri": [[*P, *EDGES]],
    "ndtri_exp": [[-1e-30, -0.1, -0.69, -5, -699, -701, -1e4, -1e300, 0, -np.inf, np.nan]],
    "gammaln": [[*SHAPES, 1e7, 0]],
    "betaln": [SHAPES, [0.5, 3]],
    "gammainc": [SHAPES, X],
    "gammaincc": [SHAPES, X],
    "gammaincinv": [SHAPES[1:], P[1:]],
    "gammainccinv": [SHAPES, P],
    "chdtri": [[1, 4, 999], P],
    "hyp1f1": [[1], [3, 1001], [1e-5, 0.5, 2]],
    "betainc": [[2, 40], [1, 4, 999], P[2:]],
    "betaincinv": [[2, 40], [1, 4, 999], P[1:]],
    "stdtr": [[1, 2.5, 9, 999, 1e5], [-30, -3, -1e-3, 0, 2, np.inf, -np.inf, np.nan]],
    "stdtrit": [[1, 4, 999], P[2:8]],
}


@pytest.mark.parametrize("name", GRIDS)
def test_each_agrees_with_scipy(name):
    arguments = np.meshgrid(*GRIDS[name])
    ours, theirs = (getattr(module, name)(*arguments) for module in (without_scipy, scipy.special))
    np.testing.assert_allclose(ours, theirs, rtol=2e-11, atol=1e-305)


@pytest.mark.slow
def test_the_calculators_own_tests_pass_on_them():
    command = [
        sys.executable,
        "-m",
        "pytest",
        "-p",
        "tests.without_scipy",
        "-q",
        "-m",
        "not slow",
        "tests/core",
    ]
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stdout[-4000:]
