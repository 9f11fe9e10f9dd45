import joblib
import numpy as np
import pytest

from fishbook import InputError
from fishbook.resampling import (
    cluster_degrees_of_freedom,
    cluster_interval,
    cluster_weights,
    generator,
    replicate,
    spread,
    tracking,
)


def normals(seed, **options):
    return np.concatenate(replicate(lambda rng, size: rng.normal(size=size), 250, seed, label="", **options))


def test_workers_do_not_change_the_replicates():
    alone = normals(3)
    with joblib.parallel_config(n_jobs=2):
        np.testing.assert_array_equal(normals(3), alone)
    np.testing.assert_array_equal(normals(3, compiled=True), alone)
    assert len(set(alone)) == 250
    assert not set(alone) & set(normals(4))


@pytest.mark.parametrize("seed", [None, -1, 1.5, "1"])
def test_a_seed_must_be_repeatable(seed):
    with pytest.raises(InputError, match="seed"):
        generator(seed)


def test_only_the_outer_loop_shows_progress():
    shown = []

    def tracker(pieces, total, label):
        shown.append((label, total))
        return pieces

    with tracking(tracker):
        sums = spread(lambda n: sum(spread(abs, [n, -n], label="inner")), [1, 2, 3], label="outer")
    assert sums == [2, 4, 6]
    assert shown == [("outer", 3)]


def test_cluster_weights_give_the_textbook_variance_of_a_stratified_total():
    values, strata = np.array([1.0, 4, 10, 20, 26, 7]), ["a", "a", "a", "b", "b", "alone"]
    weights = cluster_weights(generator(1), 40_000, strata)
    textbook = 3 * np.var([1, 4, 10], ddof=1) + 2 * np.var([20, 26], ddof=1)
    assert (weights @ values).var() == pytest.approx(textbook, rel=0.02)
    assert (weights @ values).mean() == pytest.approx(values.sum(), rel=0.005)
    assert (weights[:, -1] == 1).all()


@pytest.mark.parametrize(
    ("sizes", "strata", "expected"),
    [
        ([2, 2, 2, 2, 2, 0], None, 4),
        ([4, 1, 1, 1, 1], None, 64 / 20 - 1),
        ([100, 1], None, 1),
        ([5], None, 0),
        ([1, 1, 1, 1, 1, 1, 9], list("aaabbbc"), 4),
        ([3, 3, 1, 1, 1], list("aabbb"), 21**2 / (18**2 / 1 + 3**2 / 2)),
    ],
)
def test_degrees_of_freedom_count_clusters_by_their_weight(sizes, strata, expected):
    assert cluster_degrees_of_freedom(sizes, strata) == pytest.approx(expected)


def test_cluster_intervals_use_students_t_on_each_scale():
    t = 2.570582  # with 5 degrees of freedom
    assert cluster_interval(10, 2, 5) == pytest.approx((10 - 2 * t, 10 + 2 * t))
    assert np.log(cluster_interval(10, 2, 5, "log")) == pytest.approx(np.log(10) + np.array([-t, t]) / 5)
    lower, upper = cluster_interval([0.5, 0], [0.1, 0], 5, "logit")
    assert (lower[0], upper[0]) == pytest.approx(1 / (1 + np.exp([0.4 * t, -0.4 * t])))
    assert np.isnan([lower[1], upper[1], *cluster_interval(10, 2, 0)]).all()
