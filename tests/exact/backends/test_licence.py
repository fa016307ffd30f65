"""Waiting for a Gurobi licence, holding it and handing it back."""

import time

import networkx as nx
import pytest
from support import brute_force_optimum

import krho
from krho.exact.backends import licence
from krho.exact.backends.licence import LicenceError, Refusal, licence_error, patiently
from krho.graph.convert import as_graph
from krho.problem.problem import make_problem

NO_TOKEN = [10009, "All tokens currently in use"]
NO_SESSION = [10030, "Overage for too long, 4 active sessions and over the baseline for 34 minutes"]
NO_NETWORK = [10022, "Could not resolve host"]
OPTIMUM = brute_force_optimum(make_problem(as_graph(nx.path_graph(6)), 2, "n-1"))


def solve(nodes=6, **options):
    return krho.solve(nx.path_graph(nodes), 2, "n-1", "ilp", solver="gurobi", **options)


def held(events):
    return [event for event in events if event in ("open", "close")]


def test_a_busy_licence_is_awaited_outside_the_limit_and_the_measured_time(gurobi, caplog):
    gurobi.play(ask=[NO_TOKEN, NO_SESSION, 3])  # Longer than the limit and its grace together.
    started = time.perf_counter()
    solution = solve(time_limit=1.9)
    assert (solution.status, len(solution), solution.solver) == ("optimal", OPTIMUM, "gurobi")
    assert 0 < solution.seconds <= time.perf_counter() - started - 3
    assert gurobi.events().count("ask") == 3
    assert held(gurobi.events()) == ["open", "close"]
    assert caplog.text.count("waiting up to 3600 s for a Gurobi licence: All tokens") == 1


def test_a_licence_lost_in_the_search_is_handed_back_and_asked_for_again(gurobi):
    gurobi.play(optimize=[NO_NETWORK])
    assert len(solve()) == OPTIMUM
    assert held(gurobi.events()) == ["open", "close"] * 2


def test_a_failed_run_hands_its_licence_back(gurobi):
    with pytest.raises(krho.InputError, match="more than this Gurobi licence allows"):
        solve(16)
    assert held(gurobi.events()) == ["open", "close"]


@pytest.mark.parametrize("closing", [NO_NETWORK, 3600])
def test_a_licence_that_cannot_be_handed_back_costs_no_result(gurobi, monkeypatch, closing):
    monkeypatch.setattr(licence, "ANSWER_SECONDS", 2.0)
    gurobi.play(close=[closing])
    solution = solve()
    assert (solution.status, len(solution)) == ("optimal", OPTIMUM)


@pytest.fixture
def pauses(monkeypatch):
    """Time passes only by sleeping."""
    slept = []
    clock = type("Clock", (), {"sleep": slept.append, "monotonic": lambda: 1 + sum(slept)})
    monkeypatch.setattr(licence, "time", clock)
    monkeypatch.setattr(licence, "_RECONNECT_SECONDS", 8)
    return slept


@pytest.mark.parametrize(
    ("error", "granted", "seconds", "advice"),
    [
        (NO_TOKEN, False, 500, "KRHO_LICENCE_WAIT"),
        (NO_SESSION, False, 500, "KRHO_LICENCE_WAIT"),
        ([10009, "Single-use license. Another Gurobi process running."], False, 500, "fewer jobs"),
        (NO_NETWORK, False, 8, "check its server"),
        (NO_NETWORK, True, 500, "check its server"),
        ([10030, "License has expired"], True, 0, "renew"),
        ([10009, "Version number is 13.0, license is for version 11.0"], False, 0, "gurobipy of"),
        ([10009, "Request denied: license not valid for Gurobi version 13"], True, 0, "gurobipy"),
    ],
)
def test_how_long_each_refusal_is_awaited(pauses, monkeypatch, error, granted, seconds, advice):
    def refuse():
        raise licence_error(*error)

    monkeypatch.setenv("KRHO_LICENCE_WAIT", "500")
    if granted:
        licence.note_granted()
    with pytest.raises(LicenceError, match=f"{advice}.*--solver highs"):
        patiently(refuse)
    assert sum(pauses) == pytest.approx(seconds)
    assert len(pauses) < 40


def test_other_errors_are_not_taken_for_the_licence():
    assert licence_error(10003, "name already in use") is None
    assert licence_error(10009, "HostID mismatch").refusal is Refusal.OUT_OF_REACH


@pytest.mark.parametrize("stated", ["soon", "-1", "1.5", "9" * 400])
def test_a_bad_wait_is_refused(monkeypatch, stated):
    monkeypatch.setenv("KRHO_LICENCE_WAIT", stated)
    with pytest.raises(krho.InputError, match="KRHO_LICENCE_WAIT must be"):
        patiently(int)
