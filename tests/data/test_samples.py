"""Small tables as people type them, through the command line. The expected z-scores were worked out apart."""

import json

import pytest

from hmwidgets.cli import main

from ..common import TESTS

CASES = json.loads((TESTS / "data/expected.json").read_text(encoding="utf-8"))


@pytest.mark.parametrize("case", CASES, ids=[case["file"] for case in CASES])
def test_sample(case, capsys):
    status = main(["analyze", str(TESTS / "data" / case["file"]), "--json", *case["args"]])
    out, err = capsys.readouterr()
    if "error_mentions" in case:
        assert (status, out) == (2, "")
        assert all(word.lower() in err.lower() for word in case["error_mentions"])
    else:
        result = json.loads(out)
        assert result["z"] == pytest.approx(case["z"], rel=case["tolerance"], abs=case["tolerance"])
        assert all(word in " ".join(result["notes"]) for word in case.get("note_mentions", []))
