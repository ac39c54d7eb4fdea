"""Chi-square tests. With a few hundred seeded tests, a true fit falls below `UNLIKELY` in none."""

import numpy as np
from scipy import stats

UNLIKELY = 1e-4


def _pooled(counts, sizes):
    """Sum neighbouring cells until each has a size of 10 or more."""
    edges, filled = [0], 0
    for place, size in enumerate(sizes):
        filled += size
        if filled >= 10 and sizes[place + 1 :].sum() >= 10:
            edges, filled = [*edges, place + 1], 0
    assert len(edges) > 1, "one cell would test nothing"
    return np.add.reduceat(counts, edges, axis=-1)


def fit_to_law(counts, chances):
    expected = np.asarray(chances) * np.sum(counts)
    return stats.chisquare(*_pooled(np.array([counts, expected]), expected)).pvalue


def fit_to_sample(counts, other):
    table = np.array([counts, other])
    expected = table.sum(axis=0) * table.sum(axis=1).min() / table.sum()
    return stats.chi2_contingency(_pooled(table, expected), correction=False).pvalue
