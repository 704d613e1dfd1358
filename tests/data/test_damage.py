"""Saved files, links and tables with one thing wrong: each opens in full, or is refused in plain words."""

import base64
import copy
import io
import json
import random
import re
import zipfile
import zlib
from urllib.parse import parse_qsl, urlencode

import pytest

import hmwidgets as hm
from hmwidgets.widgets.explorers.listing import EXPLORERS
from hmwidgets.work import loading, saving
from hmwidgets.work.value import Work

from ..common import ROOT
from ..released.test_files_and_links import LINKS
from . import heavy_files

ODD = [None, True, -1, 0, 2, 1e308, -1e308, 1e-320, 10**400, float("nan"), float("inf"), "", "x", "\ud800"]
ODD += [[], [[]], [None], [1], ["x"], [-1, 1], [0, 0], [2, 1], {}, {"x": 1}, {"\ud800": {}}]
SPEAKS_PYTHON = re.compile(r"object (is|has) no|argument|operand|NoneType|unexpectedly|could not be drawn")


def originals():
    files = sorted(ROOT.glob("tests/released/*/saved/*.json"))
    today = [saving.as_file(Work(loading.loads(path.read_bytes()))) for path in files]
    return [json.loads(text) for text in (*(path.read_bytes() for path in files), *today)]


def damage(content, rng):
    holder = content = copy.deepcopy(content)
    while True:
        key = rng.choice(list(holder) if isinstance(holder, dict) else range(len(holder)))
        if not isinstance(holder[key], dict | list) or not holder[key] or rng.random() < 0.15:
            break
        holder = holder[key]
    if rng.random() < 0.1:
        del holder[key]
    else:
        holder[key] = rng.choice(ODD)
    return content


def assert_readable(view):
    for frame in (view._frame, *view._frame.parts.values(), *(p._frame for p in getattr(view, "_parts", ()))):
        frame.panel.html.encode()
        assert not SPEAKS_PYTHON.search(frame.panel.html)


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("limits", [[-1, 1]] * 5, "in trials, one of the limits is -1"),
        ("limits", [[float("nan"), 1]] * 5, r"trials.limits\[0\] is \[nan, 1\]"),
        ("limits", [[1, 10**400]] * 5, r"trials.limits\[0\] is"),
        ("limits", [[1, 2]], "in trials, limits has 1 entries for 5 trials"),
        ("limits", 3, "trials.limits is 3; it must be a list"),
        ("names", ["\ud800"] * 5, r"trials.names\[0\] is"),
    ],
)
def test_the_message_names_the_field(field, value, message):
    content = json.loads(saving.dumps(hm.analyze(hm.datasets.carvedilol())))
    content["trials"][field] = value
    with pytest.raises(hm.InputError, match=f"damaged: {message}"):
        loading.loads(json.dumps(content).encode())


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.slow
def test_a_damaged_saved_file(seed, tmp_path):
    rng, files, dashboard, outcomes = random.Random(seed), originals(), hm.Dashboard(), set()
    for _ in range(200):
        text = json.dumps(damage(rng.choice(files), rng)).encode()
        if rng.random() < 0.1:
            place = rng.randrange(len(text))
            text = text[:place] + rng.choice([b"", b"\xff", b"[" * 5000, b"9" * 5000]) + text[place + 1 :]
        (tmp_path / "a.json").write_bytes(text)
        try:
            dashboard.load(tmp_path / "a.json")
            dashboard.question = rng.choice(["evidence", "effect", "fragility", "next"])
            refusal = ""
        except hm.InputError as error:
            refusal = str(error)
        assert not SPEAKS_PYTHON.search(refusal.encode().decode())
        assert_readable(dashboard)
        outcomes.add(bool(refusal))
    assert outcomes == {True, False}


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.slow
def test_a_damaged_link(seed):
    rng, outcomes = random.Random(seed), set()
    words = [
        "",
        "nan",
        "inf",
        "-1",
        "0",
        "1e400",
        "1e-400",
        "9" * 500,
        "1/0",
        ",",
        "1,,2",
        ":",
        "9:9",
        "é",
        "true",
    ]
    views = {name: kind() for name, kind in EXPLORERS.items()}
    for link in rng.choices(list(LINKS), k=150):
        page, _, query = link.partition(".ipynb?")
        view, fields = views[page], dict(parse_qsl(query))
        if "data" in fields and rng.random() < 0.7:
            trials = json.loads(zlib.decompress(base64.urlsafe_b64decode(fields["data"])))
            fields["data"] = base64.urlsafe_b64encode(zlib.compress(json.dumps(damage(trials, rng)).encode()))
        else:
            fields[rng.choice([*fields, *view._frame.settings, "what_if", "p"])] = rng.choice(words)
        view._panel.act("link", urlencode(fields))
        assert_readable(view)
        outcomes.add("could not be followed" in view._panel.html)
    assert outcomes == {True, False}


def with_changed_bytes(content, rng):
    """In a zipped file it is a part that changes, since the checksum would catch anything else."""

    def changed(data):
        place = rng.randrange(len(data) or 1)
        return data[:place] + rng.choice([b"\0", b"\xff", b"9", b"-", b"<", b""]) + data[place + 1 :]

    if not content.startswith(b"PK"):
        return changed(content)
    with (
        zipfile.ZipFile(io.BytesIO(content)) as before,
        zipfile.ZipFile(result := io.BytesIO(), "w") as after,
    ):
        chosen = rng.choice(
            [name for name in before.namelist() if re.search("sheet1|content|document|book", name)]
        )
        for name in before.namelist():
            after.writestr(name, changed(before.read(name)) if name == chosen else before.read(name))
    return result.getvalue()


@pytest.mark.parametrize(
    "make",
    [
        lambda: b"Trial,HR (95% CI)\nA,0.74 (0.59-0.93)\nB,0.81 (0.67-0.98)",
        lambda: heavy_files.xlsx(heavy_files.SHEET, heavy_files.ROWS_END, ""),
        lambda: heavy_files.xls(1, [(0, 0), (1, 0)]),
        lambda: heavy_files.ods(heavy_files.repeated("p", 1, 1) + heavy_files.repeated("0.01", 2, 1)),
        lambda: heavy_files.word("</w:tbl>", ""),
        lambda: heavy_files.stata(2, 2, 1),
    ],
    ids=["csv", "xlsx", "xls", "ods", "docx", "dta"],
)
@pytest.mark.slow
def test_a_damaged_table(make):
    rng, content, messages = random.Random(1), make(), []
    for _ in range(30):
        try:
            hm.read_trials(io.BytesIO(with_changed_bytes(content, rng)))
        except hm.InputError as error:
            messages.append(str(error))
    assert messages
    assert not any(map(SPEAKS_PYTHON.search, messages))


@pytest.mark.parametrize("name", ["\x1bOslo", "\x1bOslo ", "\x1b[32mOslo\x1b[0m", "\x1b[32mOslo\x1b[0m "])
def test_a_control_character_does_not_make_a_plain_file_pass_for_utf_16(name, tmp_path):
    rows = "Trial,HR,Lower,Upper\n{},0.74,0.59,0.93\nMalaga,0.81,0.67,0.98\nBern,0.70,0.50,0.98\n"
    (tmp_path / "clean.csv").write_bytes(rows.format("Oslo").encode())
    (tmp_path / "marked.csv").write_bytes(rows.format(name).encode())
    clean = hm.read_trials(tmp_path / "clean.csv")
    assert list(hm.read_trials(tmp_path / "marked.csv").z) == list(clean.z)
