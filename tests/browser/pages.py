"""One visitor's page, and the things that people do on it."""

import contextlib
import json
import os
import re
from urllib.parse import urlsplit

from playwright.sync_api import Error, expect

from hmwidgets.widgets.explorers.listing import EXPLORERS

from .harness import wait_until

LIVE = "body:not(:has(#hm-first, #hm-splash)) :is(.hm-says, .hm-step, .hm-programme)"
WIDTH = int(os.environ.get("HMWIDGETS_WIDTH", 1366))
# "sans-serif" is the narrow Liberation Sans on one Debian machine, and the wide DejaVu Sans on the next.
WIDE_FONT = 'body .hm :is(.hm-chart, .hm-layer) text { font-family: "DejaVu Sans", Verdana !important }'
# The start of each question, with the explorers that can answer it first.
QUESTIONS = {
    "Is the evidence": ("budget", "count"),
    "How large": ("effect",),
    "How fragile": ("sensitivity",),
    "What must": ("planner",),
    "How do the rules": ("power",),
}
_CHARTS_FIT = """() => [...document.querySelectorAll('.hm-chart')].every(chart => {
    if (!chart.matches('.bqplot')) return chart.querySelector('.hm-scene path');
    const box = chart.getBoundingClientRect(), area = chart.querySelector('.plotarea_background');
    // bqplot lays a figure out when it comes into view.
    if (box.bottom < 0 || box.top > innerHeight) return true;
    // It follows a resize only after a pause. Until then its right margin is not the 26 pixels that we set.
    const margin = box.right - area?.getBoundingClientRect().right;
    const explorer = chart.closest('.hm-explorer') ?? chart;
    const index = [...explorer.querySelectorAll('.hm-chart')].indexOf(chart);
    const wanted = explorer.querySelectorAll('.hm-layer > svg')[index]?.getBoundingClientRect().height;
    if (Math.abs(area?.getBoundingClientRect().height - wanted) > 1.5) return false;
    return Math.abs(margin - 26) < 1.5 && chart.querySelector('path.line[d]');
})"""
PLOT, POINT = (
    ".hm-scene, .plotarea_background",
    ".hm-handles > *, .object_grp .dot",
)  # plain SVG, or bqplot


class Visit:
    def __init__(self, browser, url, ready, width=WIDTH, height=768, **options):
        self.errors, self.foreign = [], []
        self.ignored = ["[anywidget] Failed to initialize model"]  # on a busy machine; late_start.js recovers
        self.page = page = browser.new_context(
            viewport={"width": width, "height": height}, **options
        ).new_page()
        page.set_default_timeout(90_000)
        page.on(
            "console", lambda m: m.type == "error" and self.errors.append(f"{m.text} {m.location['url']}")
        )
        page.on("pageerror", lambda error: self.errors.append(error.stack or str(error)))
        page.on("request", self._note_host)
        page.goto(url, wait_until="commit")
        if ready:
            page.locator(ready).first.wait_for(state="attached")
        self.says = page.locator(".hm-says").first
        self.verdict = page.locator(".hm-verdict:not(.hm-still *)").first  # two panels take turns to show it

    def _note_host(self, request):
        if request.url.startswith("http") and urlsplit(request.url).hostname != "127.0.0.1":
            self.foreign.append(request.url)

    def close(self):
        with contextlib.suppress(Error):
            self.page.goto("about:blank")  # leaving tells the server to end the kernel
        self.page.context.close()

    def kernel_id(self):
        return json.loads(self.page.locator("#jupyter-config-data").text_content())["kernelId"]

    def settle(self):
        expect(self.page.locator('.hm-panel[aria-busy="true"]')).to_have_count(0)

    def wait_for_charts(self):
        self.page.wait_for_function(_CHARTS_FIT)

    def control(self, name):
        return self.page.locator(f'[data-name="{name}"]').first

    def unfold(self, *starts):
        """Open the folds whose titles start so; all of them by default."""
        self.page.evaluate(
            """starts => document.querySelectorAll('.hm details').forEach(fold => {
                fold.open ||= starts.some(start => fold.firstChild.textContent.startsWith(start));
            })""",
            list(starts or [""]),
        )

    def open_drawer(self, label):
        self.page.get_by_role("button", name=label, exact=True).click()
        self.settle()

    def type(self, name, text):
        self.control(name).fill(text)
        self.control(name).press("Enter")
        self.settle()

    def choose(self, name, label):
        self.control(name).select_option(label=label)
        self.settle()

    def choose_standard(self, label):
        self.unfold("Standard")
        self.choose("standard", label)

    def click(self, label):
        self.page.get_by_role("button", name=label).first.click()
        self.settle()

    def ask(self, question):
        self.click(question)
        self.expect_explorer(*QUESTIONS[question])

    def expect_explorer(self, *names):
        """One of these is in view."""
        headings = "|".join(re.escape(EXPLORERS[name].heading) for name in names)
        expect(self.page.get_by_role("heading", name=re.compile(headings))).to_be_visible()

    def regions(self):
        """The dashboard's picture with a point to drag."""
        self.click("Rejection regions")
        self.expect_explorer("region")
        return self

    def each_picture(self):
        """Those of the open question, even if they say nothing about these trials."""
        for index in range(max(1, self.page.locator(".hm-pictures button:visible").count())):
            if index:
                self.page.locator(".hm-pictures button").nth(index).click()
                self.settle()
            if self.page.get_by_role("button", name="Show the picture anyway").count():
                self.click("Show the picture anyway")
            key = self.page.locator('.hm-pictures [aria-pressed="true"]').get_attribute("data-name")
            expect(self.page.locator(".hm-stage h2")).to_have_text(EXPLORERS[key.partition("/")[2]].heading)
            expect(self.says).to_contain_text(".")
            for chart in self.page.locator(".hm-chart").all():
                chart.scroll_into_view_if_needed()
                self.wait_for_charts()
            yield self.page.locator(".hm-stage h2").inner_text()

    def upload(self, content, name="trials.csv"):
        content = content if isinstance(content, bytes) else content.encode()
        self.control("upload").set_input_files({"name": name, "mimeType": "text/csv", "buffer": content})

    def download(self, label):
        menu = self.page.locator('[data-name="drawer/report"][aria-expanded="false"]')
        if menu.count() and not self.page.get_by_role("button", name=label).count():
            menu.first.click()
        with self.page.expect_download() as arriving:
            self.page.get_by_role("button", name=label).first.click()
        return arriving.value.path().read_bytes()

    def row(self, start):
        return (
            self.page.locator(".hm-table tbody tr").filter(has=self.page.locator("th", has_text=start)).first
        )

    def drawing(self):
        return self.page.evaluate(
            """[...document.querySelectorAll('.hm-scene, .hm-chart :is(path.line, .object_grp)')]
                .map(node => node.matches('.hm-scene') ? node.innerHTML
                    : node.getAttribute('d') ?? node.getAttribute('transform')).join()"""
        )

    def tick(self, chart, axis, label):
        """Where on the screen a chart has the tick with this label."""
        self.wait_for_charts()
        figure = self.page.locator(".hm-chart").nth(chart)
        axes = figure.locator(".hm-ticks, .axis")
        line = axes.nth("xy".index(axis)).locator(f"line:has(+ text:text-is('{label}'))")
        return line.evaluate("(line, axis) => line.getBoundingClientRect()[axis]", axis)

    def handles(self, chart):
        """They are in the chart itself, or in the layer over a bqplot figure."""
        own = self.page.locator(".hm-chart").nth(chart).locator(POINT)
        return own.or_(self.page.locator(".hm-layer").nth(chart).locator(POINT))

    def drag(self, chart, handle, x, y=None, steps=12):
        """Drag a point to a place given as fractions of the plot area, from its lower left corner."""
        figure = self.page.locator(".hm-chart").nth(chart)
        figure.scroll_into_view_if_needed()
        self.wait_for_charts()
        point = self.handles(chart).nth(handle)
        point.hover()
        area, start = figure.locator(PLOT).bounding_box(), point.bounding_box()
        up = start["y"] + start["height"] / 2 if y is None else area["y"] + (1 - y) * area["height"]
        self.page.mouse.down()
        self.page.mouse.move(area["x"] + x * area["width"], up, steps=steps)
        self.page.mouse.up()

    def drag_to_ticks(self, chart, handle, x_label, y_label):
        figure = self.page.locator(".hm-chart").nth(chart)
        figure.scroll_into_view_if_needed()
        across, down = self.tick(chart, "x", x_label), self.tick(chart, "y", y_label)
        area = figure.locator(PLOT).bounding_box()
        self.drag(
            chart, handle, (across - area["x"]) / area["width"], 1 - (down - area["y"]) / area["height"]
        )

    def expect_near(self, **pvalues):
        """The mouse lands on whole pixels, and one pixel is up to 5% of a p-value."""

        def arrived():
            return all(
                abs(float(self.control(name).input_value()) / p - 1) < 0.05 for name, p in pvalues.items()
            )

        wait_until(arrived, pvalues, 15)


def table_of(n, *, name="Trial {}", against=False, pvalues=False):
    """A made-up table for looking at screens."""
    rows = ["Trial\tOne-sided p" if pvalues else "Trial\tHR\tSE"]
    for i in range(n):
        ratio = 1.2 if against and i == n - 1 else 0.55 + 0.07 * (i * 3 % 5)
        rows.append(
            f"{name.format(i + 1)}\t"
            + (
                f"{0.004 * (1 + i * 7 % 11):.3f}"
                if pvalues
                else f"{ratio:.2f}\t{0.1 + 0.03 * (i % 4) + i / 20_000:.5f}"
            )
        )
    return "\n".join(rows)


# As on a busy device, anywidget's two seconds are over before a widget's script has loaded. `lateStarts`
# counts those widgets: anywidget's own complaint reaches the console only if no message was waiting.
BE_BUSY = """() => {
  const timeout = AbortSignal.timeout.bind(AbortSignal);
  window.lateStarts = 0;
  AbortSignal.timeout = (ms) => {
    if (ms !== 2000) return timeout(ms);
    const limit = new AbortController();
    queueMicrotask(() => (limit.abort(), window.lateStarts++));
    return limit.signal;
  };
}"""
