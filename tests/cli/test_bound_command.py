import json

import numpy as np
import pytest

from krho.cli import main


@pytest.fixture
def bound(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "path.edges").write_text("".join(f"{u} {u + 1}\n" for u in range(6)))

    def run(*more):
        code = main(["bound", "path.edges", "-k", "2", "--rho", "n-1", *more])
        return code, *capsys.readouterr()

    return run


def test_a_saved_certificate_is_checked_again(bound):
    code, out, _ = bound("--one-way", "--certificate", "proof.npz", "--json")
    assert (code, json.loads(out)["lower_bound"]) == (0, 8)
    code, out, _ = bound("--one-way", "--check", "proof.npz")
    assert code == 0 and out.startswith("at least 8 one-way shortcuts for k = 2, rho = 6")
    code, out, _ = bound("--check", "proof.npz")
    assert code == 1 and "it claims 8, but proves" in out


@pytest.mark.parametrize("name", ["lower_bound", "labels", "nodes", "multipliers"])
def test_a_tampered_certificate_fails(bound, name):
    bound("--certificate", "proof.npz")
    arrays = dict(np.load("proof.npz"))
    np.savez("proof.npz", **arrays | {name: arrays[name] * 3})
    code, out, _ = bound("--check", "proof.npz", "--json")
    assert code == 1 and json.loads(out)["verified"] is False


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--certificate", "path.edges"], "would overwrite the input graph"),
        (["--certificate", "absent/proof.npz"], "does not exist"),
        (["--certificate", "-"], "needs a file name"),
        (["--check", "path.edges"], "no certificate"),
        (["--check", "absent.npz"], "No such file"),
        (["--check", "a", "--certificate", "b"], "not allowed with"),
        (["--time-limit", "-1"], "positive number of seconds"),
    ],
)
def test_bad_input_gets_one_message(bound, flags, cause):
    code, out, err = bound(*flags)
    assert (code, out) == (2, "") and cause in err
