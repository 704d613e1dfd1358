"""What a user of scipy and pandas would try first."""

import io

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import hmwidgets as hm

from ..data.test_files import CLEAN, Z

P = [0.01, 0.2, 0.03]


@pytest.mark.parametrize("method", ["fisher", "stouffer", "tippett", "pearson"])
def test_combine_pvalues_agrees_with_scipy(method):
    statistic, pvalue = hm.combine_pvalues(P, method=method)
    theirs = stats.combine_pvalues(P, method=method)
    assert (abs(statistic), pvalue) == pytest.approx((abs(theirs.statistic), theirs.pvalue))


def test_weights_and_the_harmonic_statistic():
    theirs = stats.combine_pvalues(P, "stouffer", weights=np.sqrt([1, 2, 3]))
    assert hm.combine_pvalues(P, "stouffer", [1, 2, 3]).pvalue == pytest.approx(theirs.pvalue)
    assert hm.combine_pvalues(P).statistic == pytest.approx(3 * stats.hmean(stats.norm.isf(P) ** 2))
    assert hm.combine_pvalues([0.01, 0.7]).lower_bound == 0.25


def test_a_path_or_a_dataframe_will_do(tmp_path):
    (path := tmp_path / "trials.csv").write_text(CLEAN, encoding="utf-8")
    state = hm.State()
    for table in (path, str(path), pd.read_csv(io.StringIO(CLEAN))):
        state.trials = table
        for analysis in (hm.analyze(table), hm.BoundsTable(table).state.analysis, state.analysis):
            assert analysis.z == pytest.approx(Z)


@pytest.mark.parametrize("take", [hm.analyze, hm.Dashboard])
def test_a_bare_list_points_to_combine_pvalues(take):
    with pytest.raises(ValueError, match="use combine_pvalues"):
        take([0.01, 0.02])


def test_results_unpack_and_index():
    analysis = hm.analyze(hm.datasets.carvedilol(), weights="precision")
    low, high = analysis.confidence_interval()
    assert (round(low, 2), round(high, 2)) == (0.21, 0.74)
    assert round(analysis.compare()["fisher"].pvalue, 5) == 0.00013
    with pytest.raises(KeyError, match="'tippett' is not among"):
        analysis.compare()["tippett"]
