"""The manual's examples run, its links and flags exist, and its generated parts are up to date.

scripts/make_manual.py runs the gallery's jobs, which take longer.
"""

import re
import tomllib
from pathlib import Path

import pytest

import shepard_gui as sg
from scripts import make_gallery, make_reference
from shepard_gui.cli import run
from shepard_gui.cli.compute import compute
from shepard_gui.exports.request import FILE_SETTINGS
from shepard_gui.methods.registry import ALL_METHODS
from shepard_gui.model.notes import keyword_of
from shepard_gui.model.parameters import parameters_of

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
JOBS = make_gallery.jobs()


def name_of(page):
    return page.relative_to(ROOT).as_posix()


EXAMPLES = [
    pytest.param(block, id=f"{name_of(page)}-{number}")
    for page in PAGES
    if page not in JOBS
    for number, block in enumerate(re.findall(r"```(?:sh|python)\n.*?```", page.read_text("utf-8"), re.S))
]


@pytest.mark.parametrize("block", EXAMPLES)
def test_the_example_runs(block, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(make_gallery.blocks(block, "python"), {"__name__": "example"})
    for arguments in make_gallery.commands_in(block):
        assert run(arguments) == 0, capsys.readouterr().err


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md", ROOT / "CHANGELOG.md"], ids=name_of)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", text.lower()).replace(" ", "-") for text in headings]


def test_the_flags_that_the_manual_names_exist():
    def flags_in(text):
        return set(re.findall(r"(?<![\w|-])--[A-Za-z][\w-]*", text))

    known = flags_in(make_reference.flags()) | {"--help", "--help-all"}
    for page in PAGES:
        assert flags_in(re.sub(r"```python.*?```", "", page.read_text("utf-8"), flags=re.S)) <= known, page


def test_a_flag_is_a_keyword_unless_the_manual_lists_it_as_an_exception():
    listed = (ROOT / "docs/reference/scripts.md").read_text("utf-8").partition("These are the exceptions")[2]
    of_methods = [each.keyword for kind in ALL_METHODS.values() for each in parameters_of(kind).values()]
    strangers, elsewhere = [], (*FILE_SETTINGS, *of_methods, "threads")
    for flag in (option.opts[0] for option in compute.params):
        if not re.search(rf"`{flag}[` ]", listed) and keyword_of(flag) not in elsewhere:
            try:
                sg.Project.of("sample:franke", **{keyword_of(flag): object()})
            except Exception as error:
                strangers += [flag] * ("no setting" in str(error))
    assert set(strangers) <= {"--version", "--help-all"}
    with pytest.raises(Exception, match="no setting"):
        sg.Project.of("sample:franke", screenshot="a.png")


def test_the_list_of_flags_is_that_of_the_commands():
    page = make_reference.FLAGS_PAGE.read_text("utf-8")
    assert page == make_reference.flags(), "Run scripts/make_reference.py."


@pytest.mark.parametrize("page", JOBS, ids=name_of)
def test_a_job_has_the_python_of_its_commands_and_a_project(page):
    assert page.read_text("utf-8") == make_gallery.whole_page(page), "Run scripts/make_gallery.py."
    assert f"({page.name})" in page.with_name("README.md").read_text("utf-8")
    stated = make_gallery.keywords_of(make_gallery.commands_in(page.read_text("utf-8"))[0])
    assert sg.Project.load(page.with_suffix(".shepard")).method.name == stated.get("method", "modified")


def test_the_wheel_carries_the_manual():
    wheel = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["tool"]["hatch"]["build"]["targets"]
    assert wheel["wheel"]["force-include"]["docs"] == "shepard_gui/_shipped/docs"


def test_the_controls_that_the_manual_names_exist():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "shepard_gui").rglob("*.py"))
    words = source.replace("&", "").replace("…", "")
    for page in PAGES:
        if page.stem not in ("glossary", "rules", "python", "architecture", "performance"):
            text = " ".join(page.read_text("utf-8").split())
            named = re.findall(r"\*\*([A-Z][\w?-]*(?: [\w?-]+){0,3})…?\*\*", text)
            assert [name for name in named if f'"{name}' not in words] == [], page
