import itertools

import pytest
from pytest import approx
from result_tables import REGIMES, instance, point, proven, results_of, runs_of, timed_out

from krho.results.analysis.claims.claim import in_paper_setting, on_paper_models
from krho.results.analysis.claims.large import large_claims
from krho.results.analysis.claims.rules import DIFFERS, NOT_TESTED, REPRODUCED
from krho.results.analysis.claims.small import small_claims
from krho.results.analysis.claims.solving import solving_claims
from krho.results.analysis.claims.table import claims_table
from krho.results.analysis.claims.theory import theory_claims


def judged(claims, instances):
    runs = runs_of(itertools.chain.from_iterable(instances))
    return {claim.name: claim for claim in claims(runs)}


def gain_instances(model, dp, size=70, **changes):
    return [
        instance({"dp": dp + (-1) ** i * 40, "dp-pc-sa-mh": 100}, model, size, i, **changes)
        for i in range(20)
    ]


def test_the_verdict_follows_the_numbers():
    claims = judged(small_claims, gain_instances("hyperbolic", 420) + gain_instances("markov", 420))
    assert claims["gain-at-70-hyperbolic"].estimate.value == approx(4.2)
    assert claims["gain-at-70-hyperbolic"].verdict == REPRODUCED
    assert claims["gain-at-70-markov"].verdict == DIFFERS


def test_another_size_gives_a_value_but_no_verdict():
    claim = judged(small_claims, gain_instances("markov", 200, size=30))["gain-at-70-markov"]
    assert (claim.estimate.value, claim.verdict) == (2, NOT_TESTED)
    assert "n = 30" in claim.why_not_tested


@pytest.mark.parametrize(
    "change",
    [
        {"one_way": False},
        {"ties": "all"},
        {"parameters": '{"gamma": 2.5}'},
        {"weighted": True},
        {"weighted": None},
        {"directed": True},
        {"family": "mine"},
    ],
)
def test_another_setting_is_no_evidence(change):
    rows = instance({"dp": 1}, parameters='{"gamma": 3.0}')
    rows += instance({"dp": 1}, size=9, **{"parameters": '{"gamma": 3}'} | change)
    assert on_paper_models(in_paper_setting(runs_of(rows))).values("size") == [20]


def test_an_unfinished_experiment_gets_no_verdict():
    small = [row for rows in gain_instances("hyperbolic", 420) for row in rows]
    progress = [{"experiment": "small", "finished": 40, "planned": 90}]
    claims = claims_table(results_of(small=small, progress=progress)).set_index("id")
    assert set(claims["verdict"]) == {NOT_TESTED}
    assert claims["our_value"]["gain-at-70-hyperbolic"] == approx(4.2)
    assert "40 of 90" in claims["note"]["gain-at-70-hyperbolic"]


@pytest.mark.parametrize(("samples", "verdict"), [(60, REPRODUCED), (10, NOT_TESTED)])
def test_a_maximum_is_taken_over_as_many_samples_as_in_the_paper(samples, verdict):
    def sizes(n, i):
        dp = {0: 40 * n, 55: 900 * n}.get(i, 200)
        return {"dp": dp, "exact": proven(100)}

    grid = itertools.product(range(20, 70, 10), range(samples))
    instances = [instance(sizes(n, i), "markov", n, i, m=60 + 2 * n) for n, i in grid]
    claims = judged(small_claims, instances)
    assert claims["worst-ratio-markov"].estimate.value == approx(0.4)
    assert claims["worst-ratio-markov"].verdict == verdict
    blowups = [1 + 100 / (2 * m) for m in (100, 120, 140, 160, 180)]
    assert claims["blowup-markov"].estimate.value == approx(sum(blowups) / 5)
    assert claims["blowup-markov"].verdict == claims["blowup-falls-markov"].verdict == REPRODUCED


def test_gilbert_ratios_are_judged_at_the_worst_size():
    instances = [
        instance({"dp": n * 8, "dp-star": n * 4, "exact": proven(100)}, "gilbert", n, i)
        for n, i in itertools.product((20, 30, 40), range(20))
    ]
    claims = judged(small_claims, instances)
    assert claims["gilbert-mean-ratio"].estimate.value == approx(3.2)
    assert claims["gilbert-each-ratio"].estimate.value == approx(2 / 3)
    assert claims["gilbert-mean-ratio"].verdict == claims["gilbert-each-ratio"].verdict == DIFFERS
    assert claims["dp-star-gilbert"].verdict == REPRODUCED


def test_a_larger_ratio_on_few_instances_is_named_but_not_judged():
    grid = [*itertools.product((20, 30), range(20)), (50, 0), (50, 1)]
    instances = [instance({"dp": n * 7, "exact": proven(100)}, "gilbert", n, i) for n, i in grid]
    claim = judged(small_claims, instances)["gilbert-mean-ratio"]
    assert claim.estimate.value == approx(2.1)
    assert "The 2 at n = 50 give 3.50." in claim.note


@pytest.mark.parametrize(("solver", "verdict"), [("gurobi", DIFFERS), ("highs", NOT_TESTED)])
def test_only_the_papers_setup_can_refute_a_solved_share(solver, verdict):
    setup = {"solver": solver, "time_limit": 3600, "threads": 64}
    endings = [proven(5, 10, **setup), proven(5, 2000, **setup), timed_out(5, 1, **setup)] * 10
    instances = [instance({"ilp": end}, size=35, sample=i) for i, end in enumerate(endings)]
    claim = judged(solving_claims, instances)["solved-at-35"]
    assert (claim.estimate.value, claim.verdict) == (approx(1 / 3), verdict)
    assert ("set-up is not the paper's" in claim.why_not_tested) == (verdict == NOT_TESTED)


def test_solve_time_is_correlated_within_one_size():
    instances = [
        instance(
            {"dp": 10 + i, "exact": proven(10, i), "ilp": proven(10, abs(i - 20))}, size=n, sample=i
        )
        for n, i in itertools.product((20, 30), range(41))
    ]
    claims = judged(solving_claims, instances)
    assert claims["time-unrelated-exact"].verdict == DIFFERS
    assert claims["time-unrelated-ilp"].verdict == REPRODUCED
    assert claims["time-unrelated-ilp"].note.startswith("n = 30.")


def large_instances(size=8000, weak_greedy_at=()):
    for rule, i in itertools.product(REGIMES, range(5)):
        pairs, sets = (120, 150) if rule == "n-1" else (150, 120)
        sizes = {"greedy": 190 if rule in weak_greedy_at else 800, "dp": 200, "dp-star": 180}
        sizes |= {"dp-pc-mh": pairs, "dp-sa-mh": sets, "dp-pc-sa-mh": 100}
        yield instance(sizes, "markov", size, i, k=3, rho_rule=rule)


def test_orders_use_the_closest_rival_and_count_graphs():
    claims = judged(large_claims, large_instances())
    values = {"greedy-worst": 4, "beats-dp": 2, "pairs-win": 1.25, "sets-win": 1.25}
    for name, value in (values | {"combination-wins": 1.2}).items():
        claim = claims[f"{name}-markov"]
        assert claim.estimate == approx((value, value, value, 5))
        assert claim.verdict == REPRODUCED
    assert {c.verdict for c in judged(large_claims, large_instances(500)).values()} == {NOT_TESTED}


def test_pooling_does_not_hide_a_reversed_setting():
    claim = judged(large_claims, large_instances(weak_greedy_at=["n/4"]))["greedy-worst-markov"]
    assert claim.estimate.low > 1 and claim.verdict == DIFFERS
    assert "5 of 6" in claim.note and "k = 3, ρ = n/4" in claim.note


def test_claims_use_the_papers_point_of_a_sweep_and_one_entry_of_a_model():
    def entry(model, gamma, dp):
        graphs = (
            point({"dp": dp, "dp-pc-sa-mh": 1}, model, {"gamma": gamma}, 70, i, family="markov")
            for i in range(20)
        )
        return list(itertools.chain.from_iterable(graphs))

    def gain(small):
        claim = claims_table(results_of(small=small)).set_index("id").loc["gain-at-70-markov"]
        return claim["our_value"], claim["samples"]

    others = entry("markov", 2.5, 50) + entry("steep", 2.2, 90) + entry("again", 3, 7)
    assert gain(others + entry("markov", 3, 4)) == (4, 20)
    assert gain(others) == (7, 20)


def test_growth_is_told_from_the_slope():
    instances = [
        instance(
            {"dp": n, "greedy": 3 * n, "exact": proven(1)}, "lower-bound", n, expected_optimum=1
        )
        for n in (8, 16, 32)
    ]
    claims = judged(theory_claims, instances)
    assert claims["growth-dp"].verdict == claims["optimum-lower-bound"].verdict == REPRODUCED
    assert claims["growth-greedy"].verdict == DIFFERS
    assert claims["optimum-vertex-cover"].verdict == NOT_TESTED


@pytest.mark.parametrize(("misses", "verdict"), [(0, REPRODUCED), (1, DIFFERS)])
def test_one_counterexample_refutes_a_claim_about_every_instance(misses, verdict):
    instances = [
        instance({"dp": 30 if i < misses else 20, "exact": proven(10)}, "gilbert", n, i)
        for n, i in itertools.product((20, 30, 40), range(100))
    ]
    assert judged(small_claims, instances)["gilbert-each-ratio"].verdict == verdict


def test_one_reversed_setting_refutes_a_claim_about_every_rho():
    instances = []
    for k, rule, i in itertools.product((3, 4, 5), REGIMES, range(5)):
        sizes = {"dp": 90 if (k, rule) == (3, "n-1") else 200, "dp-pc-sa-mh": 100}
        instances.append(instance(sizes, "markov", 8000, i, k=k, rho_rule=rule))
    assert judged(large_claims, instances)["beats-dp-markov"].verdict == DIFFERS


@pytest.mark.parametrize(
    ("model", "value", "verdict"),
    [("markov", 0.9, DIFFERS), ("gilbert", 0.9, DIFFERS), ("hyperbolic", 1.8, REPRODUCED)],
)
def test_only_the_hyperbolic_panel_pools_its_sizes(model, value, verdict):
    instances = [
        instance({"dp": dp, "dp-pc-sa-mh": 100}, model, size, i, k=3, rho_rule="n/4")
        for (size, dp), i in itertools.product([(2000, 360), (8000, 90)], range(10))
    ]
    claim = judged(large_claims, instances)[f"beats-dp-{model}"]
    assert (claim.estimate.value, claim.verdict) == (approx(value), verdict)
