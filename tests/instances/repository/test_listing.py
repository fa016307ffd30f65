import pytest
from support import SHARED, needs_shared

from krho.errors import InputError
from krho.instances.repository.client import Fetched, Policy, fetch_all, list_graphs

QUICK = Policy(first_backoff=0.001)
# Pages link to another host, as the site's do. A mirror must never follow them there.
ELSEWHERE = "http://archives.invalid/./download/data"
EMPTY_ZIP = b"PK\x05\x06" + bytes(18)


def row(link, shown, exact=None, kind="misc", name="shown-name"):
    sort = "" if exact is None else f' class="{{sortValue: {exact}}}"'
    return (
        f"<tr><td><a href='{name}.php'>&nbsp;{name}</a>{f'<td>{kind}' if kind else ''}"
        f"<td{sort}>{shown}<td class='{{sortValue: 1234}}'>1K<td>5 KB"
        f"<td><a href='{link}'>Download</a>"
    )


def page(*rows, kind="<th>Type"):
    header = f"<tr><th>Graph Name{kind}<th>|V|<th>|E|<th>Size<th>Download"
    other = "<table><tr><td><a href='/download/data/ads/banner.zip'>Not listed</a></table>"
    table = f"<table id='myTable'><thead>{header}</thead><tbody>{''.join(rows)}</table>"
    return f"<html><body>{other}{table}</body></html>".encode()


MAIN = page(
    row(f"{ELSEWHERE}/misc/can_187.zip", "187", 187),
    row(f"{ELSEWHERE}/misc/can_187.zip", "187", 187),
    row(f"{ELSEWHERE}/misc/just-under.zip", "10K", 9631),
    row(f"{ELSEWHERE}/misc/at-limit.zip", "10K", 10000),
    row(f"{ELSEWHERE}/misc/rounded.zip", "10K"),
    row(f"{ELSEWHERE}/misc/huge.zip", "7M"),
    row(f"{ELSEWHERE}/misc/no-size.zip", "-", 0),
    row(f"{ELSEWHERE}/misc/twice.php", "20", 20),
    row(f"{ELSEWHERE}/bio/twice.zip", "30", 30, kind="bio"),
    row(f"{ELSEWHERE}/bio/short-row.zip", "40", 40, kind=""),
    row("own_page.php", "50", 50, kind="bio"),
    row(f"{ELSEWHERE}/misc/..%2F..%2Fout.zip", "5", 5),
    row("http://[broken", "5", 5, name="unlinked"),
)
CHEM = page(row(f"{ELSEWHERE}/chem/ENZYMES_g1.zip", "37", 37, kind=""), kind="")


@pytest.fixture
def listed(server, tmp_path):
    server.replies.update({"/networks.php": [MAIN], "/chem.php": [CHEM]})
    return lambda **wish: list_graphs(server.url, tmp_path, max_nodes=10_000, policy=QUICK, **wish)


def keys(selection):
    return [entry.key for entry in selection.entries]


def reasons(selection):
    return {graph.graph: graph.reason for graph in selection.left_out}


def test_pages_in_the_sites_form_are_read(listed):
    selection = listed()
    assert [(entry.key, entry.nodes) for entry in selection.entries] == [
        ("bio/own_page", 50),
        ("bio/short-row", 40),
        ("bio/twice", 30),
        ("chem/ENZYMES_g1", 37),
        ("misc/can_187", 187),
        ("misc/just-under", 9631),
        ("misc/rounded", 9500),
        ("misc/twice", 20),
    ]
    assert {entry.edges for entry in selection.entries} == {1234}
    assert reasons(selection) == {
        "misc/at-limit": "too large",
        "misc/huge": "too large",
        "misc/no-size": "size unknown",
        "misc/../../out": "bad link",
        "misc/unlinked": "bad link",
    }


def test_archives_come_from_the_mirror_and_a_rerun_is_offline(listed, server, tmp_path):
    server.replies["/download/data/misc/twice.zip"] = [EMPTY_ZIP]
    selection = listed()
    assert all(e.location == f"{server.url}/download/data/{e.key}.zip" for e in selection.entries)
    results = fetch_all(selection.entries, tmp_path, policy=QUICK)
    assert [r.entry.key for r in results if isinstance(r, Fetched)] == ["misc/twice"]
    server.requests.clear()
    assert listed() == selection
    assert fetch_all(selection.entries, tmp_path, policy=QUICK) == results
    assert server.requests == []


def test_graphs_and_categories_can_be_named(listed):
    assert keys(listed(names=["twice"])) == ["bio/twice", "misc/twice"]
    assert keys(listed(names=["bio/twice", "no-size"])) == ["bio/twice", "misc/no-size"]
    both = listed(names=["can-187", "huge"], categories=["chem"])
    assert keys(both) == ["chem/ENZYMES_g1", "misc/can_187"]
    assert reasons(both) == {"misc/huge": "too large"}


def test_a_mistyped_name_is_reported_with_the_nearest(listed):
    selection = listed(names=["twice", "roundid"], categories=["boi", "../x"])
    assert reasons(selection) == {"roundid": "missing", "boi/*": "missing", "../x/*": "missing"}
    assert "did you mean 'rounded'" in selection.left_out[0].detail
    with pytest.raises(InputError, match=r"no graph of .* is selected.*'rounded'"):
        listed(names=["roundid"])


@pytest.mark.parametrize(
    "failure",
    [404, 500, b"", b"<html>Back soon</html>", lambda h: h.answer(MAIN[:900], headers={})],
)
def test_an_unreadable_listing_fails_and_is_not_kept(listed, server, failure):
    server.replies["/networks.php"] = [failure]
    with pytest.raises(InputError, match="could not read the listing"):
        listed()
    server.replies["/networks.php"] = [MAIN]
    assert len(listed().entries) == 8


def test_a_failing_category_page_is_reported_and_tried_again(listed, server):
    server.replies["/chem.php"] = [500] * 4 + [CHEM]
    assert [graph.graph for graph in listed().left_out if graph.transient] == ["chem/*"]
    assert "chem/ENZYMES_g1" in keys(listed())


def test_a_folder_lists_its_graphs_under_distinct_keys(tmp_path):
    graphs = ["ca/a.mtx", "ca/a.zip", "ca/b.edges.gz", "ca/c $1.edges", "ca/c $2.edges", "x/a.csv"]
    others = ["README.md", "sizes.csv", "ca/readme.html", "ca/a.node_labels", ".git/x/y.mtx"]
    for name in graphs + others:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).touch()
    selection = list_graphs(tmp_path, tmp_path / "cache", max_nodes=10)
    assert sorted(e.location for e in selection.entries) == [str(tmp_path / g) for g in graphs]
    assert len(set(keys(selection))) == len(graphs)
    assert {"ca/a", "ca/a.zip", "ca/b", "x/a"} < set(keys(selection))


def test_a_saved_listing_fetches_from_its_links_or_from_elsewhere(server, tmp_path):
    table = tmp_path / "listing.csv"
    table.write_text(
        "Type,Graph Name,|V|,|E|,Filesize,Download Path\n"
        f"ca,a-b,1.5K,3K,1 KB,{server.url}/./download/data/ca/a_b.zip\n"
        "ca,local,5,4,1 KB,file:///download/data/ca/local.zip\n"
        "ca,short\n"
    )
    server.replies["/download/data/ca/a_b.zip"] = [EMPTY_ZIP]
    selection = list_graphs(table, tmp_path, max_nodes=1500)
    assert reasons(selection) == {"ca/local": "bad link", "ca/short": "bad link"}
    (fetched,) = fetch_all(selection.entries, tmp_path)
    assert (fetched.entry.nodes, fetched.path.read_bytes()) == (1450, EMPTY_ZIP)
    moved = list_graphs(table, tmp_path, max_nodes=1500, archives=f"{server.url}/mirror/")
    assert moved.entries[0].location == f"{server.url}/mirror/download/data/ca/a_b.zip"


def test_a_bad_source_is_refused(tmp_path):
    (tmp_path / "other.csv").write_text("a,b\n1,2\n")
    for source, message in [
        (tmp_path / "nowhere", "is not 'site'"),
        (tmp_path / "other.csv", "no column 'Graph Name'"),
        (tmp_path, "it lists none"),
        ("http://", "could not read the listing"),
    ]:
        with pytest.raises(InputError, match=message):
            list_graphs(source, tmp_path / "cache", max_nodes=10)


@needs_shared
def test_the_2017_listing_is_accounted_for_in_full(tmp_path):
    folder = SHARED / "network-repository"
    table = folder / "listing-2017.csv"
    selection = list_graphs(table, tmp_path, max_nodes=10_000, archives=str(folder))
    # 2,348 show fewer than 10K nodes, and 69 show 10K.
    assert len(set(keys(selection))) == 2348 + 69
    assert len(selection.entries) + len(selection.left_out) == 3907
    fetched = [r for r in fetch_all(selection.entries, tmp_path) if isinstance(r, Fetched)]
    assert folder.resolve() / "ca" / "ca-netscience.zip" in {r.path for r in fetched}


@needs_shared
def test_the_reference_folder_lists_every_file_with_expected_counts(tmp_path):
    folder = (SHARED / "network-repository").resolve()
    rows = (folder / "expected.csv").read_text().splitlines()[1:]
    selection = list_graphs(folder, tmp_path, max_nodes=10_000)
    assert {e.location for e in selection.entries} == {str(folder / r.split(",")[0]) for r in rows}
