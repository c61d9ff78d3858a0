"""A report's numbers, as poppler reads them from the PDF and an HTML parser from the page."""

import hashlib
import io
import os
import re
import shlex
import shutil
import subprocess
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import shepard_gui as sg
from shepard_gui.cli import run
from shepard_gui.exports.report.charts import histogram
from shepard_gui.model.errors import OutputError

pytestmark = [
    pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs poppler"),
    pytest.mark.filterwarnings("ignore::shepard_gui.ShepardWarning"),
]
#: The plane x + 10 on a lattice of 11 by 11.
PLANE = "x (m),y (m),v,w\n" + "".join(f"{x},{y},{x + 10},{y + 1}\n" for x in range(11) for y in range(11))
ON_PLANE = "--input in.csv --z none --value v --method linear --res 11"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.csv").write_text(PLANE)


def text_of(path="r.pdf"):
    text = subprocess.run(["pdftotext", "-layout", path, "-"], capture_output=True, check=True)
    assert not text.stderr
    return re.sub(r" +", " ", text.stdout.decode().replace("−", "-"))


def words_of(text):
    return " ".join(text.split())


def report(flags):
    assert run([*shlex.split(flags), "--report", "r.pdf"]) == 0
    return text_of()


def rows_in(text):
    """The table of rows, which must add up."""
    table = re.search(r"Read [\d,]+\n.*?Used [\d,]+\n", text, re.DOTALL)[0]
    rows = {
        name: int(n.replace(",", "")) for name, n in re.findall(r"([A-Z][a-z]+).*? ([-+]?[\d,]+)\n", table)
    }
    assert sum(rows.values()) == 2 * rows["Used"]
    return rows


def test_the_numbers_of_a_plane():
    text = report(f"{ON_PLANE} --above 16 --thickness 2")
    assert f"in.csv {hashlib.sha256(Path('in.csv').read_bytes()).hexdigest()}" in text
    assert rows_in(text) == {"Read": 121, "Used": 121}
    assert f"10 12 15 18 20 15 {np.sqrt(10 * 121 / 120):.4g}" in text
    # 4 m by 10 m, twice that volume, and a mean of 18.
    assert re.search(r"\n ?16 40 80 \d+% 18 720 1,440\n", text)


@pytest.mark.skipif(os.name == "nt", reason="splits the command as a POSIX shell does")
@pytest.mark.parametrize(
    "more",
    [
        "--where 'w < 9' --above 16 --folds 3 --section 'North: 0,1 9,7' --title 'A <b> $x$'",
        "--also '--value w --above 5' --calculate 'sum = v + w'",
    ],
)
def test_its_command_makes_it_again(more):
    text, first = report(f"{ON_PLANE} {more}"), Path("r.pdf").read_bytes()
    Path("r.pdf").unlink()
    program, *words = shlex.split(re.search(r"shepard --(.*\\\n)*.*", text)[0].replace("\\\n", " "))
    assert program == "shepard" and run(words) == 0
    assert text_of() == text and Path("r.pdf").read_bytes() == first
    assert Path("r.pdf.shepard").exists() == ("--also" in more)


def test_each_field_has_its_own_amounts():
    amounts = report(f"{ON_PLANE} --above 16 --also '--value w --method linear --above 8'").split("Amounts")[
        1
    ]
    assert re.findall(r"\n ?(\d+) (\d+) \d+% ([\d.]+) ", amounts) == [("16", "40", "18"), ("8", "30", "9.5")]


@pytest.mark.parametrize("rule", ["skip", "half"])
def test_every_row_is_accounted_for(rule):
    odd = [
        "0,0,7,1",
        "1,1,9,1",
        "3,4.5,,1",
        ",2,5,1",
        "5,5.5,<2,1",
        "6,5.5,<2,1",
        "7,5.5,<4,1",
        "8,5.5,<4,11",
    ]
    Path("in.csv").write_text(PLANE + "\n".join(odd))
    text = report(f"{ON_PLANE} --where 'w < 11' --non-detects {rule}")
    expected = {"Read": 129, "Filtered": -12, "Skipped": -2, "Merged": -2, "Used": 113}
    assert rows_in(text) == expected | ({"Not": -3, "Used": 110} if rule == "skip" else {})
    assert ("3 of 115 (3%)" in text) == (rule == "half")


@pytest.mark.parametrize("unsampled", ["ignore", "zero"])
def test_intervals_become_composites(unsampled):
    Path("collars.csv").write_text("hole,x,y,z\nA,0,0,0\nB,9,0,0\nC,0,9,0\n")
    lines = [f"{h},{d},{d + 1},{'' if d in (2, 3) else d + 1}" for h in "ABC" for d in range(8)]
    Path("in.csv").write_text("hole,from,to,cu\n" + "\n".join(lines))
    rows = rows_in(
        report(f"--input in.csv --collars collars.csv --composite 2 --res 6 --unsampled {unsampled}")
    )
    assert (rows["Read"], rows["Skipped"], rows["Used"]) == (24, -6, 12 if unsampled == "zero" else 9)


@pytest.mark.parametrize("level", ["--above 8", "--iso 8"])
def test_a_series_has_amounts_for_each_step(level):
    lines = [f"{x},{y},2020-0{t}-01,{x + t}" for t in (1, 2, 3) for x in range(11) for y in (0, 5, 10)]
    Path("in.csv").write_text("x,y,date,v\n" + "\n".join(lines))
    text = report(f"--input in.csv --time date --method linear --res-x 11 --res-y 11 {level}")
    assert re.findall(r"2020-0(\d)-01 \d+ (\d+) ", text) == [("1", "30"), ("2", "40"), ("3", "50")]


def test_kriging_has_its_variogram_scores_and_intervals():
    xy = np.random.default_rng(0).random((40, 2)) * 10
    values = np.sin(xy[:, 0] / 2) + xy[:, 1] / 5
    np.savetxt("in.csv", np.column_stack([xy, values]), delimiter=",", header="x,y,v", comments="")
    model = "--method kriging --nugget 0.01 --sill 1 --variogram-range 6"
    text = report(f"--input in.csv {model} --res 12 --above 1 --realisations 20")
    method = sg.Kriging(nugget=0.01, sill=1, variogram_range=6)
    left_out = [
        method.fit(sg.Points(np.delete(xy, i, 0), np.delete(values, i))).predict(xy[[i]]) for i in range(40)
    ]
    assert f"Near the data {np.sqrt(np.mean((np.ravel(left_out) - values) ** 2)):.4g} " in text
    assert model in text and "Variogram: all directions" in text and "Simulated area" in text


@pytest.mark.parametrize("amount", ["--above 0", "--base 0"])
def test_a_border_that_the_box_cuts_comes_with_the_flags_that_mend_it(amount):
    ring = [[-2, 0], [10, 0], [10, 12.5], [-2, 12.5], [-2, 0]]
    Path("site.csv").write_text("x,y\n" + "".join(f"{x},{y}\n" for x, y in ring))
    flags = f"{ON_PLANE.replace('linear', 'nearest')} --border site.csv {amount}"
    # 100 m² of 150.
    assert re.search(
        r"33.3% of the border's area .* --min-x -2 and --max-y 12.5 would", words_of(report(flags))
    )
    assert "border's area" not in report(f"{flags} --min-x -2 --max-y 12.5")


def test_a_3d_report_has_the_view_and_figures_that_say_where_they_are():
    lines = [f"{x},{y},{z},{x + z}" for x in range(4) for y in range(4) for z in range(5)]
    Path("in.csv").write_text("x,y,z,heat\n" + "\n".join(lines))
    text = report("--input in.csv --res 6 --iso 3.5 --iso-colour '#ff0000' --view -40 10 --title Site")
    assert "Heat in 3D" in text and "Heat at z = 2" in text and "--view -40 10" in text
    subprocess.run(["pdfimages", "-png", "r.pdf", "image"], check=True)
    images = [np.asarray(Image.open(path).convert("RGB"), int) for path in Path().glob("image*")]
    (view,) = (image for image in images if image.shape == (800, 1200, 3))
    assert (view[0, 0] == 255).all() and np.mean(view[..., 0] - view[..., 1] > 80) > 0.02


def test_a_report_without_opengl_says_why_it_has_no_view(monkeypatch):
    def refuse(size):
        raise OutputError("No OpenGL.")

    monkeypatch.setattr("shepard_gui.scene.rendering.screenshot.OffscreenRenderer", refuse)
    assert "There is no picture in 3D. No OpenGL." in report("--input in.csv --z w --value v --res 4")


@pytest.mark.parametrize(("title", "is_lacking"), [("Zürich Ωж שלום", False), ("Site \U00013000", True)])
def test_letters_that_no_font_has_are_noted(title, is_lacking, capsys):
    text = report(f"{ON_PLANE} --title '{title}'")
    assert ("some are boxes" in text) == ("some are boxes" in capsys.readouterr().out) == is_lacking
    fonts = subprocess.run(["pdffonts", "r.pdf"], capture_output=True, check=True).stdout
    assert is_lacking or b"LastResort" not in fonts


@pytest.mark.parametrize(("levels", "step"), [(46, 1), (120, 0.1)])
def test_evenly_spread_rounded_values_have_a_level_histogram(levels, step):
    values = np.repeat(np.arange(levels) * step + 50, 100)
    figure = histogram(sg.Points(np.random.default_rng(0).random((len(values), 2)), values), False)
    heights = figure.drawn.axes[0].lines[-1].get_ydata()[1:-1]
    assert len(set(heights)) == 1 and heights.sum() == 2 * len(values)


def test_the_command_states_a_moment_as_a_date():
    lines = [f"{x},{y},2020-0{t}-01,{x + t}" for t in (1, 2) for x in range(4) for y in range(4)]
    Path("in.csv").write_text("x,y,date,v\n" + "\n".join(lines))
    assert "--moment 2020-02-01 " in report("--input in.csv --time date --res 4 --moment 2020-02-01")


def test_a_doubt_comes_first_in_python_too():
    Path("in.csv").write_text(PLANE + "5,5.5,<2,1\n")
    sg.export(sg.Project.of("in.csv", z="none", value="v", res=8), "r.pdf", kind="report")
    assert "below the limit of detection" in text_of().split("Files")[0]


def test_a_result_that_explains_nothing_says_so_first():
    np.savetxt("in.csv", np.random.default_rng(0).random((80, 3)), delimiter=",", header="x,y,v", comments="")
    opening = words_of(report("--input in.csv --method nearest --res 8").split("Files")[0])
    assert "It has 1 doubt:" in opening and "explains next to nothing" in opening


def test_points_from_no_file_are_refused():
    volume = sg.interpolate(sg.Points([(0, 0), (1, 0), (0, 1)], [1, 2, 3]), res=4)
    with pytest.raises(sg.ShepardError, match="come from none"):
        sg.export(volume, "r.pdf", kind="report")


def test_standard_input_has_no_checksum(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(PLANE.encode())))
    assert "standard input" in report(ON_PLANE.replace("in.csv", "-"))


def test_the_web_page_holds_the_live_view_and_keeps_names_as_text():
    name, tags, texts = "<script>alert(1)</script>", [], []
    Path("in.csv").write_text(PLANE.replace(",v,", f",{name},"))
    flags = [name if word == "v" else word for word in ON_PLANE.split()]
    assert run([*flags, "--above", "16", "--report", "r.html"]) == 0
    parser = HTMLParser()
    parser.handle_starttag, parser.handle_data = (
        lambda tag, given: tags.append((tag, dict(given))),
        texts.append,
    )
    parser.feed(Path("r.html").read_text("utf-8"))
    (view,) = (given["srcdoc"] for tag, given in tags if tag == "iframe")
    assert "<canvas" in view and "script" not in dict(tags) and name in "".join(texts)
    assert all(given[key].startswith("data:") for _, given in tags for key in given.keys() & {"src", "href"})
    assert "|16|40|" in "|".join(texts)


def test_a_realisation_is_not_reported_as_kriging():
    flags = "--input sample:franke --res 8 --method kriging --variogram spherical --field realisation"
    before, _, after = " ".join(report(flags).split()).partition("Cross-validation")
    assert "Normal scores' variogram" in before and "spherical" not in before and "Kriging" not in before
    assert "not of the simulation" in after
