import openpyxl
import pytest

from shepard_gui.model.errors import DataError
from shepard_gui.model.task import Task
from shepard_gui.workflow import load
from shepard_gui.workflow.arranging import arranged
from tests.datasets.tables import doubts, note, read, saved

WELLS = "Well,X,Y|MW-1,10,20|mw-2 ,30,45|MW 3,50,25|1.10,70,80|1.1,90,15"


@pytest.fixture
def wells(tmp_path):
    return saved(tmp_path, "wells.csv", WELLS)


def rows_of(reading):
    return [(x, y, value) for (x, y, _), value in zip(reading.points.xyz, reading.points.values, strict=True)]


def test_keys_match_after_trimming_and_in_any_case_and_no_further(tmp_path, wells):
    path = saved(tmp_path, "r.csv", "well,nitrate|1.1,5.5| MW-2,1.5|MW3,9|mw-1,2.5|MW-4,8|1.10,4.5|MW3,7")
    reading = read(path, join=wells)
    assert rows_of(reading) == [(90, 15, 5.5), (30, 45, 1.5), (10, 20, 2.5), (70, 80, 4.5)]
    assert reading.skipped == 3 and doubts(reading) == ["unmatched-keys"]
    assert "rows 4, 6, 8" in (told := note(reading, "unmatched-keys"))
    assert told.endswith("'MW3' (near 'MW 3'), 'MW-4' (same_name='MW3=MW 3').")


def test_keys_of_different_names_are_suggested_but_never_guessed(tmp_path, wells):
    path = saved(tmp_path, "r.csv", "location,nitrate|MW-1,2.5|MW 3,3.5|MW-2,1.5")
    with pytest.raises(DataError, match="join_on='location=Well'"):
        read(path, join=wells)
    assert rows_of(read(path, join=wells, join_on="location=Well"))[1] == (50, 25, 3.5)


def test_a_repeated_key_is_an_error_unless_its_rows_agree(tmp_path):
    path = saved(tmp_path, "r.csv", "well,nitrate|A,2.5|B,1.5")
    agreeing = saved(tmp_path, "a.csv", "well,x,y|A,1,2|B,5,9|a,1.0,2")
    assert rows_of(read(path, join=agreeing)) == [(1, 2, 2.5), (5, 9, 1.5)]
    with pytest.raises(DataError, match=r"'A' occurs more than once in b.csv.*rows 2, 4"):
        read(path, join=saved(tmp_path, "b.csv", "well,x,y|A,1,2|B,5,9|A,1,3"))


def test_a_key_may_be_several_columns_and_a_shared_remark_is_none(tmp_path):
    path = saved(tmp_path, "r.csv", "site,well,remark,nitrate|N,A,dry,2.5|S,A,ok,1.5|S,B,ok,4.5")
    wells = saved(tmp_path, "w.csv", "site,well,x,y,remark|S,A,1,2,new|N,A,5,9,old|S,B,3,1,lost")
    assert rows_of(read(path, join=wells)) == [(5, 9, 2.5), (1, 2, 1.5), (3, 1, 4.5)]


def test_a_second_table_adds_columns_to_filter_by_and_loses_no_point(tmp_path, wells):
    path = saved(tmp_path, "r.csv", "well,nitrate|MW-1,2.5|MW-2,1.5|MW 3,3.5")
    layers = saved(tmp_path, "l.csv", "well,aquifer|MW-1,upper|MW-2,lower")
    assert len(read(path, join=[wells, layers]).points) == 3
    assert rows_of(read(path, join=[wells, layers], where="aquifer = lower")) == [(30, 45, 1.5)]


def workbook(path, **sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(path)
    return path


RESULTS = [("Well", "Result"), ("B", 7.5), ("B", 2.5), ("A", 4.5), ("C", 1.5), ("A", 3.5)]
PLACES = [("Well", "X", "Y"), ("A", 10, 20), ("B", 30, 45), ("C", 50, 25)]
JOINED = [(30, 45, 7.5), (30, 45, 2.5), (10, 20, 4.5), (50, 25, 1.5), (10, 20, 3.5)]


def test_two_sheets_of_a_workbook_are_joined(tmp_path):
    path = workbook(tmp_path / "site.xlsx", Wells=PLACES, Lab=RESULTS)
    assert rows_of(read(path, join=path)) == JOINED
    assert rows_of(load(arranged([str(path)], Task())[0], Task())) == JOINED


@pytest.mark.parametrize("places_first", [False, True])
def test_blocks_side_by_side_are_the_same_join(tmp_path, places_first):
    padded = [*PLACES, *[(None,) * 3] * 2]
    blocks = (padded, RESULTS) if places_first else (RESULTS, padded)
    path = workbook(tmp_path / "site.xlsx", Data=[(*a, None, *b) for a, b in zip(*blocks, strict=True)])
    reading = read(path)
    assert rows_of(reading) == JOINED and not reading.doubts
    assert rows_of(read(path, **{k: v for k, v in vars(reading.options).items() if v})) == JOINED


def test_files_together_find_their_parts_in_any_order(tmp_path, wells):
    results = saved(tmp_path, "r.csv", "well,nitrate|MW-1,2.5|MW-2,1.5")
    stray = saved(tmp_path, "notes.txt", "Sampled in the rain.")
    source, unused = arranged([str(wells), str(stray), str(results)], Task())
    assert (source.path, source.preparation.join, unused) == (str(results), (str(wells),), [str(stray)])
    with pytest.raises(DataError, match="do not go together"):
        arranged([str(results), str(saved(tmp_path, "c.csv", "city,people|Kranj,38|Koper,26"))], Task())
    source, _ = arranged([str(wells), str(saved(tmp_path, "p.csv", "x,y,v|1,2,3|4,5,6"))], Task())
    with pytest.raises(DataError, match=r"(?=.*p\.csv)(?=.*wells\.csv)"):
        read(list(source.paths))


def test_an_accepted_near_miss_is_one_well_with_its_other_spelling(tmp_path, wells):
    path = saved(tmp_path, "r.csv", "well,nitrate|MW3,9|MW-1,2.5|MW-4,8|MW 3,7|MW-02,1.5")
    keep, accept = read(path, join=wells).doubts[0].answers
    assert (keep.settings[0].value, accept.settings[0].value) == ((), ("MW3=MW 3", "MW-02=mw-2"))
    reading = read(path, join=wells, same_name=accept.settings[0].value, group="well")
    assert rows_of(reading) == [(50, 25, 9), (10, 20, 2.5), (50, 25, 7), (30, 45, 1.5)]
    assert len(set(reading.points.groups)) == 3 and not reading.doubts[0].answers
    assert note(reading, "respelled") == "Took 'MW3' as 'MW 3', 'MW-02' as 'mw-2', in 2 rows."


def test_near_misses_are_offered_where_no_key_matches_and_must_be_pairs(tmp_path, wells):
    path = saved(tmp_path, "r.csv", "well,nitrate|MW1,9|MW2,2.5|MW3,8")
    with pytest.raises(DataError, match="same_name='MW1=MW-1'"):
        read(path, join=wells)
    assert rows_of(read(path, join=wells, same_name=["MW1=MW-1", "mw3=MW 3"])) == [(10, 20, 9), (50, 25, 8)]
    with pytest.raises(ValueError, match="two names"):
        read(path, join=wells, same_name="MW1")
