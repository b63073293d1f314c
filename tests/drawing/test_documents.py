import json
import os
import re
import shutil
import subprocess
from html import unescape
from xml.etree import ElementTree

import numpy as np
import pytest

import tpxl
from tpxl import Problem
from tpxl.analysis.explain.hungarian import hungarian
from tpxl.analysis.explain.modi_steps import stepping_stone
from tpxl.drawing.documents import html_document, latex_document
from tpxl.drawing.figures import short
from tpxl.drawing.tableau import tableau_svg

TEXTBOOK = Problem([[19, 30, 50, 10], [70, 30, 40, 60], [40, 8, 70, 20]], [7, 9, 18], [5, 8, 7, 14])
AWKWARD = Problem(
    [[4, None, 12.5], [5, 3, 1000 / 7], [None, 9, -2]],
    [30_000, 20_000, 25_000],
    [30_000, 15_000, 20_000],
    sources=[
        "São Paulo Distribution Centre Nº 2",
        "R&D_50% {x} #1 $a$ ~^\\input <script>\x07",
        "Москва Αθήνα 東京 Hà Nội 🚚",
    ],
    destinations=["Łódź--Süd", "[A] Rheinisch-Westfälisches Zentrallager\n*", "Llanfairpwllgwyngyllgogerych"],
)
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
MEASURE = """<script>
const faults = [];
const meet = (a, b) => a.left < b.right && b.left < a.right && a.top + 2 < b.bottom && b.top + 2 < a.bottom;
for (const svg of document.querySelectorAll("svg")) {
  const frame = svg.getBoundingClientRect(), texts = [...svg.querySelectorAll("text")];
  const boxes = texts.map(text => text.getBoundingClientRect());
  boxes.forEach((box, at) => {
    const outside = box.left < frame.left || box.right > frame.right
      || box.top < frame.top || box.bottom > frame.bottom;
    if (outside || boxes.slice(0, at).some(other => meet(box, other))) faults.push(texts[at].textContent);
  });
}
const {scrollWidth, clientWidth} = document.documentElement;
document.title = JSON.stringify({faults, drawings: document.querySelectorAll("svg").length,
  scripts: document.scripts.length, fits: scrollWidth <= clientWidth});
</script>"""


def chapters():
    square = Problem(np.random.default_rng(1).integers(1, 30, (6, 6)), [4, 6, 2, 8, 5, 3], [4, 3, 7, 6, 2, 6])
    workings = (
        tpxl.steps(TEXTBOOK, "JHM"),
        tpxl.steps(AWKWARD, "TOCM-MT"),
        stepping_stone(AWKWARD, "NWC"),
        tpxl.modi_steps(square),
        hungarian([[1, 2, 3, 9], [2, 4, 6, 1], [3, 6, None, 12]], maximize=True),
    )
    return [working.chapter() for working in workings]


@pytest.mark.skipif(not CHROMIUM, reason="Chromium is not installed")
def test_in_a_browser_no_text_overlaps_or_leaves_its_drawing(tmp_path):
    page = html_document("</title><script>", chapters())
    assert not re.search(r"src=|href=|url\(|@import", page)
    (tmp_path / "page.html").write_text(page.replace("</body>", f"{MEASURE}</body>"), encoding="utf-8")
    flags = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"]
    flags += ["--disable-component-update", "--disable-sync", f"--user-data-dir={tmp_path / 'profile'}", "--dump-dom"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        flags.append("--no-sandbox")
    command = [CHROMIUM, *flags, (tmp_path / "page.html").as_uri()]
    shown = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=180, check=True).stdout
    found = json.loads(unescape(re.search("<title>(.*?)</title>", shown)[1]))
    assert found == {"faults": [], "drawings": sum(each.count + 1 for each in chapters()), "scripts": 1, "fits": True}


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_the_latex_compiles_whatever_the_names(tmp_path):
    (tmp_path / "working.tex").write_text(latex_document("a_b & 100%", chapters()), encoding="utf-8")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "working.tex"]
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="latin-1", timeout=180, check=False)
    assert run.returncode == 0, run.stdout[-2000:]
    assert "Missing character" not in (tmp_path / "working.log").read_text(encoding="latin-1")


def test_the_loop_is_a_closed_path_through_its_cells_with_their_signs():
    drawing = ElementTree.fromstring(tableau_svg(next(iter(tpxl.modi_steps(TEXTBOOK).chapter().steps))))
    texts = [(text.text, float(text.get("x")), float(text.get("y"))) for text in drawing.iterfind("{*}text")]
    paths = (re.fullmatch(r"M(\S+) (\S+)L(\S+) (\S+)", path.get("d")) for path in drawing.iterfind("{*}path"))
    sides = [tuple(map(float, found.groups())) for found in paths if found]

    def cell(x, y):
        column = min((abs(x - at), name) for name, at, _ in texts if re.fullmatch(r"D\d", name))[1]
        return min((abs(y - at), name) for name, _, at in texts if re.fullmatch(r"S\d", name))[1] + column

    assert [side[2:] for side in sides] == [side[:2] for side in sides[1:] + sides[:1]]
    assert [cell(*side[:2]) for side in sides] == ["S2D2", "S2D4", "S3D4", "S3D2"]
    signs = {cell(x, y): words for words, x, y in texts if words in "+−"}
    assert signs == {"S2D2": "+", "S2D4": "−", "S3D4": "+", "S3D2": "−"}


def test_a_notebook_shows_the_drawings_or_for_a_large_table_the_list():
    assert tpxl.steps(TEXTBOOK)._repr_html_().count("<svg") == tpxl.steps(TEXTBOOK).to_html().count("<svg") == 7
    large = tpxl.modi_steps(Problem(np.ones((2, 31)), [31, 31], [2] * 31))
    assert "<svg" not in large._repr_html_()
    with pytest.raises(tpxl.LimitError, match="30 columns"):
        large.to_latex()


@pytest.mark.parametrize(
    ("figure", "shown"),
    [(-12.5, "−12.5"), (1234567.25, "1234567.25"), (1 / 3, "≈0.333"), ("M-142.857142857", "≈M−142.86"), (None, "")],
)
def test_only_long_decimals_are_rounded_and_they_say_so(figure, shown):
    assert short(figure) == shown
