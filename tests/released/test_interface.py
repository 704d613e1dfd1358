"""Programs written against a release keep working. Never regenerate a release's interface.json."""

import json

import pytest

from hmwidgets.cli import main

from ..common import TESTS
from . import surface

RELEASES = {
    path.parent.name: json.loads(path.read_bytes()) for path in TESTS.glob("released/*/interface.json")
}
POSITIONAL = "POSITIONAL_OR_KEYWORD"
# One default for all measures made harm count as benefit. test_slips.py checks that the others are as before.
DEFAULTS = {f"Trials.{name}": ["benefit has another default"] for name in ("from_estimates", "from_ratios")}
CORRECTED = {"916e634": DEFAULTS, "77b492d": DEFAULTS}


def breaks(released, current):
    """The ways in which a call that fitted the released parameters could now fail or differ."""
    now = {name: (kind, default) for name, kind, default in current}
    order = [name for name, kind, _ in current if kind == POSITIONAL]
    found = []
    for position, (name, kind, default) in enumerate(released):
        if kind == "VAR_KEYWORD":
            continue  # these are a widget's traits, which have a test of their own
        if name not in now:
            found.append(f"{name} is gone")
        elif kind == POSITIONAL and order[position : position + 1] != [name]:
            found.append(f"{name} has moved")
        elif default is not None and now[name][1] != default:
            found.append(f"{name} has another default")
    known = {name for name, _, _ in released}
    required = [name for name, kind, default in current if default is None and not kind.startswith("VAR")]
    return found + [f"{name} is new and required" for name in required if name not in known]


@pytest.mark.parametrize(
    ("changed", "fault"),
    [
        (lambda a: 0, "b is gone"),
        (lambda a, c=0, b=1: 0, "b has moved"),
        (lambda a, *, b=1: 0, "b has moved"),
        (lambda a, b=2: 0, "b has another default"),
        (lambda a, b=1, *, c: 0, "c is new and required"),
    ],
)
def test_the_guard_sees_a_break(changed, fault):
    assert breaks(surface.parameters(lambda a, b=1: 0), surface.parameters(changed)) == [fault]


@pytest.fixture(params=sorted(RELEASES))
def release(request):
    return RELEASES[request.param]


def test_names(release):
    assert set(release["names"]) <= set(surface.exported())


def test_parameters(release):
    current = surface.signatures()
    faults = {name: breaks(released, current[name]) for name, released in release["signatures"].items()}
    assert {name: found for name, found in faults.items() if found} == CORRECTED.get(release["commit"], {})


@pytest.mark.parametrize(
    ("part", "describe"), [("classes", surface.classes), ("results", surface.result_attributes)]
)
def test_attributes(release, part, describe):
    current = describe()
    for name, released in release[part].items():
        assert set(released) <= set(current[name]), name


def test_traits(release):
    current = surface.traits()
    for widget, released in release["traits"].items():
        assert released.items() <= current[widget].items(), widget


def test_flags(release):
    for command, released in release["flags"].items():
        current = surface.flags(*command.split())
        for flag, choices in released.items():
            assert set(choices) <= set(current[flag]), (command, flag)


def test_json_keys(release, capsys):
    assert main(["analyze", str(TESTS / "data/typed/ratio_and_limits.csv"), "--json"]) == 0
    assert set(release["json_keys"]) <= set(surface.key_paths(json.loads(capsys.readouterr().out)))
