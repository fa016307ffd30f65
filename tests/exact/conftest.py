import re
from importlib.util import find_spec
from pathlib import Path

import pytest


@pytest.fixture
def bundled_licence(monkeypatch):
    """Use the licence that comes with gurobipy, as a user's own may contact a server.

    Skips only if that licence is absent or has expired. Any other failure is a failure.
    """
    package = find_spec("gurobipy")
    found = list(Path(package.origin).parent.rglob("gurobi.lic")) if package else []
    if not found:
        pytest.skip("gurobipy, or its bundled licence, is absent")
    monkeypatch.setenv("GRB_LICENSE_FILE", str(found[0]))
    import gurobipy

    try:
        gurobipy.Env(params={"OutputFlag": 0}).dispose()
    except gurobipy.GurobiError as error:
        if re.search("licen[cs]e (has )?expired", str(error), re.IGNORECASE):
            pytest.skip("gurobipy's bundled licence has expired")
        raise


@pytest.fixture(params=["highs", "gurobi"])
def solver(request):
    if request.param == "gurobi":
        request.getfixturevalue("bundled_licence")
    return request.param
