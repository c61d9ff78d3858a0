import io
import sys
from types import SimpleNamespace

import numpy as np
import pytest

from shepard_gui import read_points
from shepard_gui.datasets.reading import AmbiguityError, preview_file, read_file
from shepard_gui.formats import limits
from shepard_gui.formats.tables.parsing import rows
from shepard_gui.model.errors import Cancelled, DataError
from shepard_gui.model.settings.read_options import ReadOptions
from shepard_gui.model.task import Task
from tests.formats.fields import rows_of

ROWS = [[1200.5, 2, -3, 4.25], [1300, 6.5, 7, 8], [1400.75, 10, 11.5, -12.5]]
BODY = "1200.5,2,-3,4.25\n1300,6.5,7,8\n1400.75,10,11.5,-12.5\n"
CLEAN = "x,y,z,grade\n" + BODY
SPACED = BODY.replace(",", "  ")
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
NAMED = "name,x,y,z,grade\n{},1200.5,2,-3,4.25\nb,1300,6.5,7,8\nc,1400.75,10,11.5,-12.5\n"

SPELLINGS = {
    "headerless": BODY,
    "spaces": SPACED,
    "tabs": CLEAN.replace(",", "\t"),
    "aligning tabs": "x\ty\tz\tgrade\n" + BODY.replace(",", "\t").replace("1300", "1300\t"),
    "bars": CLEAN.replace(",", " | "),
    "padded": CLEAN.replace(",", ", "),
    "semicolons and decimal commas": EUROPEAN,
    "spaces and decimal commas": EUROPEAN.replace(";", " "),
    "quoted decimal commas": "".join(f'"{line}"\n' for line in EUROPEAN.replace(";", '","').splitlines()),
    "thousands by commas": CLEAN.replace("1200.5", '"1,200.5"').replace("1300", '"1,300"'),
    "thousands by points": EUROPEAN.replace("1200", "1.200").replace("1300", "1.300"),
    "thousands by spaces": EUROPEAN.replace("1200", "1 200").replace("1300", "1\u00a0300"),
    "thousands by apostrophes": CLEAN.replace("1200", "1'200"),
    "minus signs": CLEAN.replace("-3", "\u22123").replace("-12.5", "(12.5)"),
    "fortran": CLEAN.replace("4.25", "0.425D+01"),
    "windows": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old mac": CLEAN.replace("\n", "\r").rstrip(),
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "unmarked utf-16": CLEAN.encode("utf-16-be"),
    "code page": CLEAN.replace("grade", "T (°C)").encode("cp1252"),
    "capitals and units": "EASTING (m),Northing [m],Z_m,GRADE\n" + BODY,
    "title": "Survey 2024 rev 3,,,\n,,,\n" + CLEAN,
    "title with numbers": "Survey 2024 rev 3\nx y z grade\n" + SPACED,
    "metadata": "Lat,45.2,Lon,13.1\n" + CLEAN,
    "units row": "x,y,z,grade\nm,m,m,ppm\n" + BODY,
    "numbered headings": "x,y,z,grade\n(1),(2),(3),(4)\n" + BODY,
    "units after spaced names": "x (m) y (m) z (m) grade (g/t)\n" + SPACED,
    "a spaced name": "x y z gold grade\n" + SPACED,
    "commented header": "# made in the field\n# x y z grade\n" + SPACED,
    "comment like a header": "# x and y coordinates\n" + SPACED,
    "comments within": CLEAN.replace("1300", "# 1,2,3,4\n1300").replace(",8", ",8 # checked"),
    "footer": CLEAN + "\nTotal,,,-0.25\nSource: the survey of 2024\n",
    "means in the footer": NAMED.format("a") + "Mean,1300.4,6.2,5.2,-0.1\n",
    "empty rows": CLEAN.replace("\n", "\n\n,,,\n"),
    "trailing delimiters": "x,y,z,grade\n" + BODY.replace("\n", ",\n"),
    "declared separator": "sep=;\n" + EUROPEAN,
    "count line": "3\n" + SPACED,
    "geoeas": "A title\n4\nXlocation\nYlocation\nZlocation\nGold grade\n" + SPACED,
    "quoted delimiter": NAMED.format('"a, ""the first"""'),
    "quoted line end": NAMED.format('"a\n1,2,3,4"'),
    "inch mark": NAMED.format('5" pipe'),
    "wrapped header": 'x,y,z,"grade\n(g/t)"\n' + BODY,
    "row names of R": '"x" "y" "z" "grade"\n'
    + "".join(f'"{n}" {r}\n' for n, r in enumerate(SPACED.splitlines(), 1)),
    "index of pandas": ",x,y,z,grade\n" + "".join(f"{n},{r}\n" for n, r in enumerate(BODY.split())),
    "column numbers of pandas": "0,1,2,3\n" + BODY.replace(",8", ",8.0"),
    "free text at the end": "x y z grade place\n" + SPACED.replace("\n", " Bled\n").replace("8 B", "8 Old B"),
}


@pytest.mark.parametrize("name", SPELLINGS)
def test_every_spelling_gives_the_same_points(read, name):
    reading = read(SPELLINGS[name])
    assert (rows_of(reading), reading.skipped) == (ROWS, 0)
    assert rows_of(read(SPELLINGS[name], **vars(reading.options))) == ROWS


@pytest.mark.parametrize("name", SPELLINGS)
def test_large_files_are_parsed_alike(read, name, monkeypatch):
    monkeypatch.setattr(rows, "LARGE_CHARACTERS", 0)
    assert rows_of(read(SPELLINGS[name])) == ROWS


@pytest.mark.parametrize("large", [0, 10**9])
def test_bad_rows_are_counted_and_reported_by_line(read, monkeypatch, large):
    monkeypatch.setattr(rows, "LARGE_CHARACTERS", large)
    monkeypatch.setattr(rows, "BLOCK_CHARACTERS", 64)
    lines = ["x,y,grade", *(f"{n}.5,{n % 7},{n}" for n in range(2, 101))]
    for number, cell in {2: "", 10: "NaN", 20: "NA", 30: "MISS", 40: "1E31", 50: "<0.05", 70: "1,2"}.items():
        lines[number - 1] = f"1,2,{cell}"
    reading = read("\n".join(lines))
    assert (len(reading.points), reading.skipped) == (92, 7)
    assert (reading.points.rows == reading.points.values).all()
    assert ["row 70" in reading.notes[0], "row 50: '<0.05'" in reading.notes[1]] == [True, True]


def test_wordy_rows_are_no_footer(read):
    assert len(read("".join(f"a b c d e f g h {n} 2 3.5\n" for n in range(4))).points) == 4


def test_degrees_minutes_and_seconds(read):
    reading = read("hole,lat,lon,v\n10N,45°30'36\"N,13°15'W,1\nS1.2,44.25 S,12.5E,2\n", group="hole")
    np.testing.assert_allclose(rows_of(reading), [[-13.25, 45.51, 0, 1], [12.5, -44.25, 0, 2]])
    assert reading.points.groups.tolist() == ["10N", "S1.2"]


def test_a_late_decimal_comma_is_found(read):
    lines = [f"{n};{n % 13};7" for n in range(5000)]
    lines[4321] = "1;1;0,125"
    assert read("x;y;v\n" + "\n".join(lines)).points.range == (0.125, 7)


@pytest.mark.parametrize(
    ("text", "option", "setting", "first"),
    [
        ('x,y,v\n1,2,"1,234"\n3,4,"2,345"\n', "decimal", "point", 1234),
        ('x,y,v\n1,2,"1,234"\n3,4,"2,345"\n', "decimal", "comma", 1.234),
        ("x;y;v\n1;2;1.022\n3;4;640\n", "decimal", "comma", 1022),
        ("x,y,v\n1,5,2,5,3,5\n4,5,5,5,6,5\n", "header_line", 0, 3),
    ],
)
def test_an_ambiguity_names_the_option_that_settles_it(read, text, option, setting, first):
    with pytest.raises(AmbiguityError, match=f"{option}=") as caught:
        read(text)
    assert caught.value.option == option
    assert read(text, **{option: setting}).points.values[0] == first


def test_an_unused_column_may_be_ambiguous(read):
    assert read('x,y,v,people\n1,2,3,"1,234"\n3,4,5,"2,345"\n', value="v").points.range == (3, 5)


@pytest.mark.parametrize(("name", "page"), [("čas", "cp1250"), ("температура", "cp1251")])
def test_a_named_column_tells_the_code_page(read, name, page):
    assert read(CLEAN.replace("grade", name).encode(page), value=name).points.labels.value == name


@pytest.mark.parametrize(
    ("values", "nodata", "kept"),
    [
        ([0, 1528, -999], None, [0, 1528]),
        ([-20, 30, -9999, -99999, -999], None, [-20, 30]),
        ([-7000, -999, -9], None, [-7000, -999, -9]),
        ([-999, -950, -900], None, [-999, -950, -900]),
        ([12, 640, 999], None, [12, 640, 999]),
        ([1, 2, 9999], None, [1, 2]),
        ([1, 2, -999], "none", [1, 2, -999]),
        ([0, 2, -999, 5], "0,5", [2, -999]),
        ([2e29, 5e29, 3e30], None, [2e29, 5e29, 3e30]),
    ],
)
def test_sentinels(read, values, nodata, kept):
    reading = read("x,y,v\n" + "".join(f"{n},0,{v}\n" for n, v in enumerate(values)), nodata=nodata)
    assert reading.points.values.tolist() == kept
    assert any(note.code == "sentinel" for note in reading.notes) == (nodata is None and kept != values)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b" \n\n", "empty"),
        (b"x,y,z,v\n", "no line holds"),
        (b"x,y,v\n1,2,NaN\n3,4,\n", "'v'"),
        (b"x,y,z,value\n1,2,3,NaN\n3,4,5,NaN\n", "'value' holds no numbers"),
        (b"x,y\n1,2\n3,4\n", "no column of values"),
        (b"\x1f\x8b\x08" + bytes(40), "unpack"),
        (b"1," * 600_000, "characters in a line"),
        (b"1," * 20_000, "columns"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_cannot_be_read_gets_one_line(read, content, cause):
    with pytest.raises(DataError, match=rf"^Cannot read .*points\.csv: .*{cause}.*\.$"):
        read(content)


def test_missing_file_and_folder(tmp_path):
    for path, cause in ((tmp_path / "absent.csv", "no such file"), (tmp_path, "folder")):
        with pytest.raises(DataError, match=cause):
            read_file(path)


def test_too_many_points(read, monkeypatch):
    monkeypatch.setitem(limits.LIMITS, "points", 1)
    with pytest.raises(DataError, match="too large"):
        read(CLEAN)


def test_standard_input(monkeypatch):
    monkeypatch.setattr(sys, "stdin", SimpleNamespace(buffer=io.BytesIO(EUROPEAN.encode("utf-16"))))
    assert rows_of(read_file("-")) == ROWS


def test_cancel(saved):
    with pytest.raises(Cancelled):
        read_file(saved(CLEAN), task=Task(cancel=lambda: True))


@pytest.mark.filterwarnings("error")
def test_read_points_takes_numbers_and_warns_only_with_cause(saved):
    path = saved("x,y,a,b\n1,2,3,4\n5,6,7,-1\n")
    assert read_points(path, value=4).values.tolist() == [4, -1]
    with pytest.warns(UserWarning, match="value = a"):
        read_points(path)
    with pytest.warns(UserWarning, match="skipped 1"):
        assert np.array_equal(read_points(path, value="B", nodata=[-1]).values, [4])


def test_preview_shows_the_guesses(saved):
    preview = preview_file(saved(EUROPEAN))
    assert (preview.columns, preview.rows[0]) == (("x", "y", "z", "grade"), ("1200,5", "2", "-3", "4,25"))
    assert (preview.options.value, preview.problem) == ("grade", None)


def test_preview_works_where_reading_fails(saved):
    preview = preview_file(saved(CLEAN), ReadOptions(value="gold"))
    assert (preview.settled_by, len(preview.rows)) == ("value", 3)
    preview = preview_file(saved("x,y,v\n1,5,2,5,3,5\n4,5,5,5,6,5\n"))
    assert (preview.settled_by, preview.rows[0][:4]) == ("header_line", ("x", "y", "v", ""))
    assert "no such file" in preview_file("absent.csv").problem
