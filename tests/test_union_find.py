import itertools
from random import Random

from strsolve.base.union_find import UnionFind


def test_agrees_with_merging_sets():
    for seed in range(50):
        rng, forest = Random(seed), UnionFind()
        classes = {item: {item} for item in range(1000, 1012)}
        for _ in range(rng.randint(0, 12)):
            kept, other = rng.choices(list(classes), k=2)
            root = forest.find(kept)
            forest.union(kept, other)
            assert forest.find(other) == root and other in forest
            merged = classes[kept] | classes[other]
            classes.update(dict.fromkeys(merged, merged))
        for left, right in itertools.product(classes, repeat=2):
            assert forest.same(left, right) == (right in classes[left])
        assert "unseen" not in forest
