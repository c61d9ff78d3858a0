"""A known format that is not read is refused by its name, and never taken for a table."""

import pytest

from shepard_gui.model.errors import DataError

ROWS = "".join(f"{n}.5 {n * n} {9 - n} 0.{n}\n" for n in range(9))
STARTS = {
    "well log in LAS": "# Exported\n~VERSION INFORMATION\n VERS.   2.0 : CWLS\n WRAP.  NO :\n~A\n",
    "AGS4": '"GROUP","PROJ"\n"HEADING","PROJ_ID"\n"UNIT",""\n',
    "in AGS4": '"GROUP","LOCA"\n"HEADING","LOCA_ID"\n"DATA","A"\n\n"GROUP","GEOL"\n',
    "AGS3": '"**PROJ"\n"*PROJ_ID"\n',
    "GEF": "#GEFID= 1, 1, 0\n#COLUMN= 4\n#EOH=\n",
    "E57": "ASTM-E57\1\0\0\0\0\0\0\0",
    "PCD": "# .PCD v0.7\nVERSION 0.7\nFIELDS x y z i\nSIZE 4 4 4 4\nDATA ascii\n",
    "ZMAP": "! Top\n@top HEADER, GRID, 4\n15, 1e30, , 7, 1\n@\n",
    "GPX": '<?xml version="1.0"?>\n<gpx version="1.1">\n',
}


@pytest.mark.parametrize("kind", STARTS)
@pytest.mark.parametrize(("encoding", "ending"), [("utf-8", "\n"), ("utf-8-sig", "\r\n"), ("utf-16", "\r\n")])
def test_the_refusal_names_the_format_and_what_to_export(read, kind, encoding, ending):
    with pytest.raises(DataError, match=f"{kind}.* does not read; export it as (CSV|LAS|GeoTIFF)"):
        read((STARTS[kind] + ROWS).replace("\n", ending).encode(encoding))


@pytest.mark.parametrize("header", ["x y GROUP FIELDS", "# From GRIB and GEF\nx y z VERS.", "x y z DSAA"])
def test_a_table_that_only_mentions_one_is_read(read, header):
    assert len(read(f"{header}\n{ROWS}").points) == 9


@pytest.mark.parametrize("options", [{"input_format": "table"}, {"reading_rules": "1.1"}])
def test_it_can_still_be_read_as_a_table(read, options):
    assert len(read(STARTS["GEF"] + ROWS, **options).points) == 9
