import html
import re

import hmwidgets as hm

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
    markup = " ".join(view._panel.html for view in views_of(widget))
    markup = re.sub(r'<span class="hm-unbroken">(.*?)</span>', r"\1", markup)
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", markup)).split())


def act(widget, name, value=True):
    """Use a control as the browser would."""
    next(view for view in views_of(widget) if name in view._panel.actions)._panel.act(name, value)


def upload(dashboard, content, filename="table.csv"):
    content = content if isinstance(content, bytes) else content.encode()
    act(dashboard, "upload", {"filename": filename, "size": len(content), "content": content})
