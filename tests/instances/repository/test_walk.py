from krho.campaign.config.settings import merge_config
from krho.campaign.plan.catalog import real_candidates
from krho.instances.repository.listing import read_folder


def test_linked_folders_are_followed_and_cycles_are_not(tmp_path, monkeypatch):
    graphs, elsewhere = tmp_path / "data" / "graphs", tmp_path / "elsewhere"
    graphs.mkdir(parents=True)
    elsewhere.mkdir()
    (elsewhere / "a.edges").write_text("1 2\n")
    (graphs / "roads").symlink_to(elsewhere)
    (elsewhere / "back").symlink_to(graphs)
    (elsewhere / "up").symlink_to(tmp_path)
    monkeypatch.chdir(tmp_path)
    assert [entry.key for entry in read_folder(graphs)] == ["roads/a"]
    sources = real_candidates(merge_config({"real": {"bundled": False}}), [])
    assert [source.name for source in sources] == ["local/roads/a.edges"]
