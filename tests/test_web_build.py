"""What `hmwidgets web` says when it cannot have what it needs."""

import pytest

from hmwidgets.cli import main
from hmwidgets.web import registries


@pytest.fixture
def mirror(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("NPM_CONFIG_REGISTRY", tmp_path.as_uri())
    (tmp_path / "pyodide/-").mkdir(parents=True)
    return tmp_path / f"pyodide/-/pyodide-{registries.pins()['pyodide']['version']}.tgz"


def test_a_registry_that_cannot_be_reached_is_named_with_the_ways_round_it(mirror, tmp_path, capsys):
    assert main(["web", str(tmp_path / "site")]) == 2
    said = capsys.readouterr().err
    assert all(words in said for words in (mirror.name, "NPM_CONFIG_REGISTRY", str(tmp_path / "cache")))
    assert not (tmp_path / "site").exists()


def test_a_file_with_another_hash_is_not_used(mirror, tmp_path, capsys):
    mirror.write_bytes(b"something else")
    assert main(["web", str(tmp_path / "site")]) == 2
    assert "not the file that this version was tested with" in capsys.readouterr().err
    assert not list(tmp_path.glob("cache/**/*.tgz"))


def test_a_folder_with_the_users_own_pages_is_refused(tmp_path, capsys):
    (tmp_path / "index.html").write_text("mine")
    assert main(["web", str(tmp_path)]) == 2
    assert "did not write" in capsys.readouterr().err
    assert (tmp_path / "index.html").read_text() == "mine"
