import pytest
from hypothesis import given
from hypothesis import strategies as st

from shepard_gui.formats.input_file import AmbiguityError
from shepard_gui.formats.tables.parsing import decoding


@given(
    lines=st.lists(st.tuples(st.text("aš€𝛑 1", min_size=1), st.sampled_from(["\n", "\r", "\r\n", "\r\r\n"]))),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    piece=st.integers(1, 9),
)
def test_characters_and_line_ends_may_lie_across_pieces(lines, encoding, piece):
    data = "".join(line + end for line, end in lines).encode(encoding)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(decoding, "PIECE_BYTES", piece)
        assert decoding.decode(data, None)[0] == "".join(f"{line}\n" for line, _ in lines)


@pytest.mark.parametrize("name", ["zip", "hex", "no such thing"])
def test_a_codec_that_is_not_for_text_is_refused(name):
    with pytest.raises(AmbiguityError, match="no text encoding"):
        decoding.decode(b"x,y,value", name)


def test_utf_16_may_be_named_for_a_file_without_its_mark():
    assert decoding.decode("x,y,č".encode("utf-16-le"), "utf-16")[0] == "x,y,č"
