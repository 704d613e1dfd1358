import html
import io
import json
import re
from decimal import Decimal
from pathlib import Path

import numpy as np

import hmwidgets as hm

TESTS = Path(__file__).parent
ROOT = TESTS.parent
PEERS = json.loads((TESTS / "reference/peer_values.json").read_text(encoding="utf-8"))["cases"]
METHODS = [
    "harmonic",
    "liberal",
    "two-trials",
    "fisher",
    "stouffer",
    "pearson",
    "edgington",
    "tippett",
    "weighted-edgington",
]
WEIGHTED = ["harmonic", "liberal", "stouffer", "weighted-edgington"]
AWKWARD_NAMES = ["<b>=Kim</b>", "=1+1", "$x$"]


def as_printed(value, printed):
    """Whether a value rounds to the printed digits."""
    return Decimal(float(value)).quantize(Decimal(printed)) == Decimal(printed)


def read(text, **options):
    return hm.read_trials(io.BytesIO(text if isinstance(text, bytes) else text.encode()), **options)


def effect_table(name, **options):
    """One of the made-up tables in tests/data/effects."""
    benefit = "higher" if name == "large-benefit" else "lower"
    return hm.read_trials(TESTS / f"data/effects/{name}.csv", benefit=benefit, **options)


def kinds_of(trials):
    return [doubt.kind for doubt in trials.doubts]


def causes_of(result):
    """What each open doubt of a table or an analysis is about, with the trials that it names."""
    return {doubt.cause: doubt.trials for doubt in result.doubts}


def notes_naming(result, *facts):
    """The notes that hold all of these names or numbers, in whatever words."""
    return [note for note in result.notes if all(fact in note for fact in facts)]


def _table(header, rows):
    return "\n".join([header, *(",".join(map(str, [f"Trial {i + 1}", *row])) for i, row in enumerate(rows))])


def table_of_counts(rows):
    return _table("Trial,Events treatment,N treatment,Events control,N control", rows)


def counts(rows, benefit="lower", **options):
    return read(table_of_counts(rows), benefit=benefit, **options)


def means(rows, benefit="higher", **options):
    header = "Trial,Mean treatment,SD treatment,N treatment,Mean control,SD control,N control"
    return read(_table(header, rows), benefit=benefit, **options)


def from_z(z):
    return hm.Trials.from_estimates(z, np.ones(len(z)))


def random_trials(rng, n, scale=1.0):
    se = rng.uniform(0.1, 0.6, n)
    return hm.Trials.from_estimates(scale * se * rng.uniform(0.3, 3.5, n), scale * se)


def visible_text(markup):
    markup = re.sub(r'<span class="hm-unbroken">(.*?)</span>', r"\1", markup)
    markup = re.sub(r"</?dfn[^>]*>", "", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def peer_cases(name, key="cases"):
    """Each case's inputs and outputs, from the R packages that more_peers.json names."""
    part = json.loads((TESTS / "reference/more_peers.json").read_text(encoding="utf-8"))[name]
    return [(case["inputs"], case["outputs"]) for case in part[key]]


def reference_cases(name):
    """Each case's inputs and value, and their tolerance, from the reference values for designs."""
    part = json.loads((TESTS / "reference/designs.json").read_text(encoding="utf-8"))[name]
    return [(case["inputs"], case["value"], part["rtol"]) for case in part["cases"]]


def many_small_trials(n=33, seed=3):
    """Made-up counts: two large trials and many small ones, all with a true odds ratio of 0.76."""
    rng = np.random.default_rng(seed)
    sizes = np.append(rng.integers(30, 400, n - 2), [5900, 8600])
    treated, control = rng.binomial(sizes, 0.0939), rng.binomial(sizes + 3, 0.12)
    return list(zip(treated.tolist(), sizes.tolist(), control.tolist(), (sizes + 3).tolist(), strict=True))


def review_export(outcomes=6, trials=8, seed=2):
    """A made-up file in the layout of RevMan 5: counts and means in turn, with ever weaker effects."""
    rng = np.random.default_rng(seed)
    names = ["Death", "Walking distance", "Stroke", "Quality of life", "Hospital admission", "Pain"]
    lines = [
        "Comparison Number,Outcome Number,Subgroup Number,Name,Data Type,Effect Measure,Events 1,Mean 1,SD 1,"
        "Total 1,Events 2,Mean 2,SD 2,Total 2,Group Label 1,Group Label 2",
        "1,0,0,Zelorin for heart failure",
    ]
    for k in range(outcomes):
        name = names[k % 6] + f" at month {k // 6 * 3}" * (k >= 6)
        lines.append(f"1,{k + 1},0,{name},{'CON,MD' if k % 2 else 'DIC,RR'},,,,,,,,,Zelorin,Placebo")
        effect = 0.4 / (1 + k % 6) ** 0.8
        for i, n in enumerate(rng.integers(300, 900, trials).tolist()):
            arms = f"{rng.binomial(n, 0.25 * (1 - effect))},0,0,{n},{rng.binomial(n, 0.25)},0,0,{n}"
            if k % 2:
                treated, control = rng.normal([50 + 10 * effect, 50], 10 / n**0.5)
                arms = f"0,{treated:.2f},10,{n},0,{control:.2f},10,{n}"
            lines.append(f"1,{k + 1},0,Study {chr(65 + i % 26)}{'x' * (i // 26)} {1990 + i},,,{arms}")
    return "\n".join(lines)


def differences(one, other, path=""):
    """Where two JSON values differ, each as its path and both values."""
    if isinstance(one, dict) and isinstance(other, dict):
        keys = dict.fromkeys([*one, *other])
        return [found for key in keys for found in differences(one.get(key), other.get(key), f"{path}/{key}")]
    if isinstance(one, list) and isinstance(other, list) and len(one) == len(other):
        return differences(dict(enumerate(one)), dict(enumerate(other)), path)
    return [] if one == other else [(path, one, other)]
