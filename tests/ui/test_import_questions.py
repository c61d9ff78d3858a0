from pathlib import Path

import pytest
from PySide6.QtWidgets import QWidget

from shepard_gui.model.settings.read_options import ReadOptions
from shepard_gui.project.document import Source
from shepard_gui.project.parts import with_keywords
from shepard_gui.ui.dialogs.import_dialog import ImportDialog
from shepard_gui.ui.state.jobs import Job
from shepard_gui.workflow.cache import Cache
from tests.ui.driver import wait_until

CASES = Path(__file__).parents[1] / "cases"


@pytest.fixture
def asked(qtbot):
    parent = QWidget()
    qtbot.addWidget(parent)
    job = Job(parent)

    def asked(path):
        dialog = ImportDialog(parent, job, Source(str(path), ReadOptions(time="auto")), Cache())
        dialog.open()
        dialog.settle = lambda: wait_until(lambda: not job.busy)
        dialog.settle()
        return dialog

    return asked


def buttons(dialog):
    return {each.text(): each for question in dialog.questions.values() for each in question.buttons}


def press(dialog, text):
    buttons(dialog)[text].click()
    dialog.settle()
    return [text for text, each in buttons(dialog).items() if each.isChecked()]


def test_each_answer_can_be_tried_and_the_plan_follows(asked):
    dialog = asked(CASES / "split-degrees-c.csv")
    [question] = dialog.questions.values()
    assert question.text.text().endswith("4759.556 as 47.9926°.")
    assert buttons(dialog)["Degrees and minutes"].isChecked() and dialog.plan.points.bounds[1][
        1
    ] == pytest.approx(48.08)
    assert press(dialog, "They are lengths") == ["They are lengths"]
    assert dialog.plan.points.bounds[1][1] == 4804.8 and dialog.source.options.degrees == "none"
    assert press(dialog, "Degrees and minutes") == ["Degrees and minutes"] and dialog.ok.isEnabled()


def test_an_answer_may_be_a_filter(asked):
    dialog = asked(CASES / "mixed-quantities-a.csv")
    assert dialog.source.preparation.where == ("parameter = Nitrate",)
    assert press(dialog, "pH") == ["pH"]
    assert dialog.source.preparation.where == ("parameter = pH",)
    assert dialog.plan.points.range == (6.88, 7.73) and dialog.table.item(0, 3).text() == "pH"
    assert press(dialog, "All as one") == ["All as one", "Only mg/L"]
    assert press(dialog, "pH") == ["pH"] and dialog.plan.points.range == (6.88, 7.73)


def test_one_answer_takes_back_what_another_set(asked, tmp_path):
    rows = [f"{x},{x * x % 7},{level},{(x * level) % 11 / 3}" for x in range(6) for level in (2, 5, 9)]
    (tmp_path / "t.csv").write_text("\n".join(["x,y,niveau,gehalt", *rows]))
    dialog = asked(tmp_path / "t.csv")
    assert dialog.plan.points.dimensions == 3
    assert press(dialog, "It is the time") == ["It is the time"]
    assert set(dialog.plan.points.times) == {2, 5, 9}
    assert press(dialog, "It is z") == ["It is z"]
    assert dialog.plan.points.times is None and dialog.plan.points.dimensions == 3


def test_what_cannot_be_assumed_waits_for_an_answer(asked, tmp_path):
    (tmp_path / "t.csv").write_text('x,y,v\n1,2,"1,234"\n3,4,"2,345"\n')
    dialog = asked(tmp_path / "t.csv")
    assert not dialog.ok.isEnabled() and not any(each.isChecked() for each in buttons(dialog).values())
    press(dialog, "Decimal point")
    assert dialog.ok.isEnabled() and dialog.plan.points.range == (1234, 2345)


def test_the_plan_of_many_points_keeps_the_stray_one(asked, tmp_path):
    rows = [f"{500 + n % 100},{700 + n // 100},{n % 17 / 3}" for n in range(10_000)]
    rows[4321] = "91000,700,1"
    (tmp_path / "t.csv").write_text("\n".join(["x,y,grade", *rows]))
    dialog = asked(tmp_path / "t.csv")
    assert len(dialog.plan.points) < 2100 and dialog.plan.points.bounds[1][0] == 91000
    press(dialog, "Leave them out")
    assert dialog.plan.points.bounds[1][0] == 599 and "9,999 points" in dialog.summary.text()


def test_another_table_undoes_what_was_guessed_without_it(asked, tmp_path):
    (tmp_path / "results.csv").write_text("well,a,b,result\nA,1,2,5.5\nB,4,3,6.5\n")
    (tmp_path / "wells.csv").write_text("well,x,y\nA,10,20\nB,30,40\n")
    dialog = asked(tmp_path / "results.csv")
    assert dialog.questions and dialog.source.options.x == "a"
    dialog.edit(with_keywords(dialog.source, {"join": (str(tmp_path / "wells.csv"),)}))
    dialog.settle()
    assert not dialog.questions and dialog.plan.points.xyz[:, 0].tolist() == [10, 30]
    assert dialog.controls["x"].currentText() == "x"
