import hashlib
import io
import socket
import threading
import time
import zipfile
from dataclasses import replace
from email.utils import formatdate

import pytest

from krho.errors import InputError
from krho.instances.repository.client import Entry, Fetched, Policy, fetch_all

QUICK = Policy(first_backoff=0.001, silence=10)


def archive(text="1 2\n2 3\n"):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as packed:
        packed.writestr(zipfile.ZipInfo("graph.edges"), text)
    return content.getvalue()


ZIP = archive()


def serve(server, **scripts):
    server.replies.update({f"/{name}.zip": script for name, script in scripts.items()})
    return [Entry("misc", name, 3, 2, f"{server.url}/{name}.zip") for name in scripts]


def cut(handler):
    handler.answer(ZIP[:40], headers={"Content-Length": len(ZIP)})


def cut_unannounced(handler):
    handler.answer(ZIP[:40], headers={})


def hang_up(handler):
    handler.close_connection = True


def busy(retry_after):
    return lambda handler: handler.answer(b"", 429, {"Retry-After": retry_after()})


def test_an_archive_is_kept_with_its_checksum_and_a_rerun_asks_nothing(server, tmp_path):
    entries = serve(server, good=[ZIP], gone=[404], broken=[ZIP[:40]])
    first = fetch_all(entries, tmp_path, policy=QUICK)
    assert first[0].path.read_bytes() == ZIP
    assert first[0].sha256 == hashlib.sha256(ZIP).hexdigest()
    assert [(r.reason, r.transient) for r in first[1:]] == [("missing", False), ("corrupt", False)]
    assert fetch_all(entries, tmp_path, policy=QUICK) == first
    assert len(server.requests) == 3


@pytest.mark.parametrize("failure", [429, 500, 503, cut, hang_up])
def test_a_passing_failure_is_retried(server, tmp_path, failure):
    (result,) = fetch_all(serve(server, shy=[failure, failure, ZIP]), tmp_path, policy=QUICK)
    assert result.path.read_bytes() == ZIP


@pytest.mark.parametrize(
    ("failure", "reason"),
    [
        *((failure, "network") for failure in (403, 429, 500, cut, hang_up)),
        (b"<html>Back soon</html>", "corrupt"),
        (b"", "corrupt"),
        (cut_unannounced, "corrupt"),
    ],
)
def test_a_passing_failure_is_not_cached(server, tmp_path, failure, reason):
    entries = serve(server, good=[ZIP], shy=[failure])
    _, left_out = fetch_all(entries, tmp_path, policy=QUICK)
    assert (left_out.graph, left_out.reason, left_out.transient) == ("misc/shy", reason, True)
    assert {p.name for p in tmp_path.rglob("*") if p.is_file()} == {"good.zip", "good.json"}
    serve(server, shy=[ZIP])
    assert isinstance(fetch_all(entries, tmp_path, policy=QUICK)[1], Fetched)


def test_pauses_between_attempts_double(server, tmp_path):
    entries = serve(server, shy=[500, 500, 500, ZIP])
    fetch_all(entries, tmp_path, policy=replace(QUICK, first_backoff=0.05))
    times = server.times("/shy.zip")
    assert all(times[i + 1] - times[i] >= 0.05 * 2**i for i in range(3))


@pytest.mark.parametrize("header", [lambda: 1, lambda: formatdate(time.time() + 2, usegmt=True)])
def test_retry_after_holds_for_the_next_graph_too(server, tmp_path, header):
    entries = serve(server, shy=[busy(header)], good=[ZIP])
    fetch_all(entries, tmp_path, policy=replace(QUICK, connections=1, attempts=1))
    assert server.times("/good.zip")[0] - server.times("/shy.zip")[0] >= 0.9


def test_a_very_long_retry_after_ends_the_requests(server, tmp_path):
    entries = serve(server, good=[ZIP], shy=[busy(lambda: 86400)], later=[ZIP])
    results = fetch_all(entries, tmp_path, policy=replace(QUICK, connections=1))
    assert all(result.transient and "86,400 s" in result.detail for result in results[1:])
    assert len(server.requests) == 2


def test_a_silent_or_trickling_server_is_not_waited_for(server, tmp_path):
    def trickle(handler):
        handler.answer(b"", headers={})
        for _ in range(400):
            handler.wfile.write(b"x")
            time.sleep(0.01)

    entries = serve(server, silent=[lambda _: time.sleep(3)], slow=[trickle])
    with pytest.raises(InputError, match=r"no answer within 0\.1 s"):
        fetch_all(entries[:1], tmp_path, policy=replace(QUICK, silence=0.1, attempts=1))
    with pytest.raises(InputError, match=r"not complete within 0\.1 s"):
        fetch_all(entries[1:], tmp_path, policy=replace(QUICK, longest_download=0.1))


def test_the_size_limit_holds_whether_or_not_the_size_is_announced(server, tmp_path):
    big = archive("1 2\n" * 1000)
    entries = serve(server, good=[ZIP], told=[big], untold=[lambda h: h.answer(big, headers={})])
    results = fetch_all(entries, tmp_path, policy=replace(QUICK, max_bytes=1000))
    assert [result.reason for result in results[1:]] == ["oversized", "oversized"]
    assert [path.name for path in tmp_path.rglob("*.zip")] == ["good.zip"]


def test_at_most_two_connections_are_open(server, tmp_path):
    slots, crowded = threading.Semaphore(2), []

    def slow(handler):
        crowded.append(not slots.acquire(blocking=False))
        time.sleep(0.03)
        slots.release()
        handler.answer(ZIP)

    fetch_all(serve(server, **{f"g{i}": [slow] for i in range(8)}), tmp_path, policy=QUICK)
    assert crowded == [False] * 8


def test_a_changed_archive_is_noticed(server, tmp_path, caplog):
    entries = serve(server, good=[ZIP], other=[ZIP])
    first, _ = fetch_all(entries, tmp_path, policy=QUICK)
    first.path.write_bytes(archive("7 8\n"))
    serve(server, good=[500])
    assert fetch_all(entries, tmp_path, policy=QUICK)[0].reason == "changed"
    serve(server, good=[ZIP])
    assert fetch_all(entries, tmp_path, policy=QUICK)[0] == first
    assert first.path.read_bytes() == ZIP
    assert "no longer matches" in caplog.text and "at its source" not in caplog.text
    first.path.unlink()
    serve(server, good=[archive("5 6\n")])
    assert fetch_all(entries, tmp_path, policy=QUICK)[0].sha256 != first.sha256
    assert "misc/good has changed at its source" in caplog.text


def test_a_changed_local_file_is_noticed(tmp_path, caplog):
    path = tmp_path / "a.edges"
    entries = [Entry("misc", "a", None, None, str(path))]
    for text in (b"1 2\n", b"1 3\n"):
        path.write_bytes(text)
        assert fetch_all(entries, tmp_path / "cache")[0].sha256 == hashlib.sha256(text).hexdigest()
    assert caplog.text.count("has changed") == 1


@pytest.mark.parametrize("damage", [b"", b"[]", b"\xff{"])
def test_a_damaged_record_is_replaced(server, tmp_path, damage):
    entries = serve(server, good=[ZIP])
    (first,) = fetch_all(entries, tmp_path, policy=QUICK)
    first.path.with_suffix(".json").write_bytes(damage)
    assert fetch_all(entries, tmp_path, policy=QUICK) == [first]


def test_if_nothing_is_fetched_the_run_fails_and_remembers_nothing(server, tmp_path):
    with pytest.raises(InputError, match=r"no graph could be fetched: 2 missing.*HTTP 404"):
        fetch_all(serve(server, a=[404], b=[404]), tmp_path, policy=QUICK)
    results = fetch_all(serve(server, a=[ZIP], b=[ZIP]), tmp_path, policy=QUICK)
    assert all(isinstance(result, Fetched) for result in results)


@pytest.mark.parametrize(("failure", "patience"), [(500, 24), (hang_up, 6)])
def test_a_server_that_is_down_is_left_alone(server, tmp_path, failure, patience):
    entries = serve(server, **{f"g{i}": [failure] for i in range(100)})
    with pytest.raises(InputError, match="100 network"):
        fetch_all(entries, tmp_path, policy=replace(QUICK, connections=1, attempts=1))
    assert len(server.requests) == patience


def test_a_refused_connection_gets_a_plain_message(tmp_path):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        entry = Entry("misc", "a", 3, 2, f"http://127.0.0.1:{deaf.getsockname()[1]}/a.zip")
        with pytest.raises(InputError, match=r"the connection failed \(4 attempts\)"):
            fetch_all([entry], tmp_path, policy=QUICK)


def test_no_name_leads_out_of_the_cache(server, tmp_path):
    (good,) = serve(server, good=[ZIP])
    names = ["..", "../../out", str(tmp_path / "out"), "a\\b", "a b", "a$b", "-x", "", "é" * 300]
    entries = [replace(good, category=name, name=name) for name in names]
    results = fetch_all(entries, tmp_path / "a" / "b" / "cache", policy=QUICK)
    assert len({result.path for result in results}) == len(names)
    written = {path.parents[1] for path in tmp_path.rglob("*") if path.is_file()}
    assert written == {tmp_path / "a" / "b" / "cache" / "archives"}
