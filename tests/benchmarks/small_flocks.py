"""A hundred birds, as in sweeps and lessons, where Python's share of a step would show."""

from tests.benchmarks.baselines import all_pairs_with_soft_pull
from tests.benchmarks.step import RULES, costs, timed
from tests.benchmarks.timing import Row, settled
from tests.benchmarks.user_rules import soft_pull

N = 100
CASES = {what: changes for what, (changes, _) in RULES.items()} | {
    "four obstacles": {"obstacles": tuple((x, y, 0.3) for x in (1.8, 5.3) for y in (1.8, 5.3))},
    "both rules on wakes": {"seek_upwash": 0.2, "clear_view": 0.2},
    "space": {"dimensions": 3, "box": 4.05},
}


def row(what, ours, at_most, baseline=None, name="plain"):
    ours, theirs = (ns * N / 1e3 for ns in costs(ours, baseline or timed(settled(N), 200_000)))
    return Row(
        f"N = {N}, {what}", f"{ours:.1f} µs", f"{theirs:.1f} µs, {name}", ours / theirs, at_most=at_most
    )


def rows():
    for what, changes in CASES.items():
        yield row(what, timed(settled(N, **changes), 200_000), 10 if "nearest" in changes else 4)
    single = settled(N)
    yield row("`run(1)`", (lambda steps: [single.run(1) for _ in range(steps)], N, 20_000), 10)
    own, baseline = settled(N), (all_pairs_with_soft_pull(settled(N)), N, 10_000)
    own.change(rules=[soft_pull])
    yield row("a user's rule on pairs", timed(own, 10_000), 2 / 3, baseline, "all pairs in NumPy")
