import pytest
from hypothesis import given
from hypothesis import strategies as st

from reelgraph.formats.sheet.date_formats import DateSystem
from reelgraph.formats.sheet.number_formats import number_text, shown_text

# 12 March 1927
DAY = 9933


def shown(number, code, system=DateSystem.EXCEL_1900):
    return number_text(float(number), code, system)


@pytest.mark.parametrize(
    ("number", "code", "text"),
    [
        (31.2, "0.00", "31.20"),
        (31, "0.##", "31"),
        (31, '"K-"0000', "K-0031"),
        (31, '"K-"General', "K-31"),
        (654321, r"00\-0000", "65-4321"),
        (654321, "00/0000", "65/4321"),
        (654321, r"00\.00\.00", "65.43.21"),
        (2400, '#,##0" m"', "2400 m"),
        (35, '0"mm"', "35mm"),
        (1.37, '0.00":1"', "1.37:1"),
        (9.5, "# ?/?", "9 1/2"),
        (0.25, "0%", "25%"),
        (-5, "[Red]0", "-5"),
        (-5, "0;(0)", "(5)"),
        (0, '0;-0;"-"', "-"),
        (5, '[<10]"K-"00;"L-"0', "K-05"),
        (50, '[<10]"K-"00;"L-"0', "L-50"),
        (5, r"#,##0.00\ [$€-407]", "5.00 €"),
        (5548 / 60, "0.0", "92.5"),
        # No digit that was typed is lost.
        (31.25, "0", "31.25"),
        (31.125, "0.00", "31.125"),
        (987654321098, "0.00E+00", "987654321098"),
        (7654321, "0,", "7654321"),
        (87654321, "00-0000", "8765-4321"),
        # Nothing that is hidden comes out.
        (450, ";;;", ""),
        (450, '"***"', "***"),
        (0, "0;-0;;@", ""),
        (DAY, "dd/mm/yy", "1927-03-12"),
        (DAY, "m/d/yy;@", "1927-03-12"),
        (DAY, r"[$-F800]dddd\,\ mmmm\ dd\,\ yyyy", "1927-03-12"),
        (DAY, '[$-411]ggge"年"m"月"d"日"', "1927-03-12"),
        (DAY, "mmm-yy", "1927-03"),
        (DAY, "YY", "1927"),
        (DAY, '"ca. "yyyy', "ca. 1927"),
        (DAY, "d-mmm", "12-Mar"),
        (DAY + 0.5, "dd.mm.yyyy", "1927-03-12"),
        (DAY + 0.5, "dd.mm.yyyy hh:mm", "1927-03-12T12:00:00"),
        (DAY + 0.5, "hh:mm", "12:00"),
        (-1463, "dd.mm.yyyy", "1895-12-28"),
        (1, "dd.mm.yyyy", "1900-01-01"),
        (61, "dd.mm.yyyy", "1900-03-01"),
        (0, "dd.mm.yyyy", "0"),
        (19270312, "dd.mm.yyyy", "19270312"),
        (969 / 1440, "h:mm", "16:09"),
        (1575 / 1440, "h:mm", "26:15"),
        (5530 / 86400, "h:mm:ss AM/PM", "1:32:10"),
        (5530 / 86400, "mm:ss", "92:10"),
        (92 / 1440, '[m]" min"', "92 min"),
        (130.5 / 86400, "mm:ss.0", "02:10.5"),
    ],
)
def test_a_number_is_read_as_it_is_shown(number, code, text):
    assert shown(number, code).strip() == text


def test_days_before_1904_in_that_system():
    days = [shown(n, "d.m.yy", DateSystem.EXCEL_1904) for n in (0, -1, -2925)]
    assert days == ["1904-01-01", "1903-12-31", "1895-12-28"]


@pytest.mark.parametrize(
    ("code", "text"), [("0.00", "a"), ('"K-"@', "K-a"), (";;;", ""), (';;;"***"', "***")]
)
def test_a_text_is_read_as_it_is_shown(code, text):
    assert shown_text("a", code) == text


@given(
    st.floats(),
    st.lists(st.sampled_from([*'0#?.,;/%@"\\ ymdhs', "[h]", "[<5]", "[=>1]", "E+"])).map("".join),
)
def test_any_format_gives_a_text(number, code):
    assert isinstance(shown(number, code), str)
