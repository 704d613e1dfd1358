import itertools
import re

import nbformat
import pytest

import hmwidgets as hm
from hmwidgets.cli import main
from hmwidgets.widgets.course.self_check import course_questions

from ..common import ROOT

LESSONS = {
    path.name: nbformat.read(path, as_version=4).cells
    for path in sorted((ROOT / "notebooks").glob("[0-9]*.ipynb"))
}


def questions_in(source):
    return re.findall(r'from_course\(\s*"([\w-]+)"', source)


def test_each_lesson_has_goals_and_questions_and_links_to_its_neighbours():
    texts = {name: "\n".join(cell.source for cell in cells) for name, cells in LESSONS.items()}
    assert len(texts) == 7
    for text in texts.values():
        assert "By the end you can" in text
        assert len(questions_in(text)) >= 2
    assert questions_in("\n".join(texts.values())) == list(course_questions())
    for first, second in itertools.pairwise(texts):
        assert f"]({second})" in texts[first]
        assert f"]({first})" in texts[second]


def test_no_term_is_used_before_the_text_that_explains_it():
    """A term is bold where it is explained. Titles and links only announce."""
    steps = []
    for cell in (cell for cells in LESSONS.values() for cell in cells[1:-1]):
        if cell.cell_type == "markdown":
            steps.append(cell.source)
        steps += [str(course_questions()[name]) for name in questions_in(cell.source)]
    terms = {term: i for i, text in enumerate(steps) for term in re.findall(r"\*\*(\D[^*]*)\*\*", text)}
    assert {"z-score", "necessary bound", "Project power", "margin"} <= terms.keys()
    early = [
        term for term, i in terms.items() if re.search(rf"(?i)\b{re.escape(term)}\b", " ".join(steps[:i]))
    ]
    assert not early


def test_a_self_check_gives_nothing_away_until_the_student_commits():
    picture = hm.BoundsTable()
    check = hm.SelfCheck("Which?", ["<b>A</b>", "B"], answer="B", why="Because.", then=picture)
    assert "Because" not in check._panel.html
    assert "<b>" not in check._panel.html
    assert picture not in check.children
    check._panel.act("guess/0", True)
    assert "Not quite" in check._panel.html
    assert "Because" in check._panel.html
    assert picture in check.children
    check._panel.act("guess/1", True)
    assert check.guess == "<b>A</b>"
    with pytest.raises(hm.InputError, match="answer is 'C'"):
        hm.SelfCheck("Which?", ["A", "B"], answer="C", why="")


def test_the_lessons_as_pages_hold_their_pictures_and_need_nothing_else(tmp_path):
    names = [name.replace(".ipynb", ".html") for name in LESSONS]
    for name in ("paper.html", *names[2:]):
        (tmp_path / name).write_text("mine")
    assert main(["notebooks", str(tmp_path), "--html"]) == 0
    assert (tmp_path / names[2]).read_text() == "mine"
    for name in names[:2]:
        page = (tmp_path / name).read_text(encoding="utf-8")
        assert page.count('<img src="data:image/svg+xml') >= 3
        assert "<script" not in page
        links = re.findall(r'(?:src|href)="(?!data:|#)([^"]*)"', page)
        assert links
        assert set(links) <= set(names)
