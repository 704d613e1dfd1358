from unittest import mock

import hmwidgets as hm

from ..common import visible_text

EXPLORERS = [
    hm.RejectionRegionExplorer,
    hm.PValueFunctionPlot,
    hm.BoundsTable,
    hm.PowerExplorer,
    hm.NextTrialPlanner,
    hm.SensitivityExplorer,
    hm.NullDistributionLab,
]


def views_of(widget):
    if isinstance(widget, hm.Dashboard):
        return [*widget._parts, widget, *widget._stage.children]
    return [widget]


def text_of(widget):
    return visible_text(" ".join(view._panel.html for view in views_of(widget)))


def act(widget, name, value=True):
    """Use a control as the browser would."""
    next(view for view in views_of(widget) if name in view._panel.actions)._panel.act(name, value)


def upload(dashboard, content, filename="table.csv"):
    content = content if isinstance(content, bytes) else content.encode()
    act(dashboard, "upload", {"filename": filename, "size": len(content), "content": content})


def saved_by(dashboard):
    """The file that the page's Save button hands over."""
    with mock.patch.object(type(dashboard._panel), "download") as download:
        act(dashboard, "download/analysis.json")
    return download.call_args.args[1]
