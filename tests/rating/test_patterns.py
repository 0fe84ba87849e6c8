from hypothesis import given
from hypothesis import strategies as st

from quality_support import LONG, by_name, check_cases, rated, record
from reelgraph.rating.patterns import _common_length

TITLE = "abcdefghij" * 6
# Two units in Java, and a letter.
WIDE = "\U00020000"


def case(patterns, title, description=f'"{LONG}"', more=""):
    return patterns, f'dc:title """{title}""" ; dc:description {description} {more}'


def test_either_side_of_each_limit(tmp_path):
    cases = [
        case("P2", TITLE, f'"{TITLE.upper()}"@en'),
        *(case("P3", TITLE, f'"{TITLE[:54]}xxxxxx"'), case("", TITLE, f'"{TITLE[:53]}xxxxxxx"')),
        *(case("P3", TITLE, f'"{TITLE}{"x" * 11}"'), case("", TITLE, f'"{TITLE}{"x" * 12}"')),
        case("", TITLE, f'"{TITLE.upper()}x"'),
        *(case("", "a-b-c-d-e-f"), case("P5", "a-b-c-d-e-f-g"), case("P5", "a\nb\nc\nd\ne\nf\ng")),
        case("", "सत्यजित राय की पहली फिल्म की कहानी"),
        # Tone marks, viramas and loose accents are no letters. Vowel signs and Ⓐ are.
        *(case("", "น้ำ" * 5), case("P5", "น้ำ" * 6), case("P5", "क्ष" * 6)),
        *(case("P5", "q\u0301" * 6), case("", "Ⓐ" * 6)),
        case("P5", "Still 0815", more='; dc:identifier "0815"'),
        case("", "Still 0815", more='; dc:identifier "0815b"'),
        *(case("P6", "It"), case("", "Ran"), case("P6", WIDE), case("", f"a{WIDE}")),
        *(case("P7", "Faust", ":elsewhere"), case("P7", "Faust", '" "')),
        *(case("P9", "Faust", f'"{"x" * 50}"'), case("", "Faust", f'"{"x" * 49}{WIDE}"')),
        case("", "Faust", f'"Short", "{LONG}"'),
        case("P9 P9", "Faust", f'"Kurz"@de, "Knapp"@de, "{LONG}"'),
        *(case("", "t" * 70), case("P12", "t" * 69 + WIDE)),
    ]
    check_cases(
        tmp_path,
        cases,
        lambda row: " ".join(p["pattern"] for p in row["problems"] if p["pattern"] != "P1"),
    )


def test_the_same_title(tmp_path):
    titles = {
        "a": '"Faust"@de',
        "b": '"FAUST"@en',
        "c": '"Tabu"@de, "Tabu"@en',
        "d": f'"{"x" * 255}a"',
        "e": f'"{"x" * 255}b"',
        "f": f'"{"x" * 254}c"',
    }
    rows = by_name(rated(tmp_path, *(record(n, f"dc:title {t}") for n, t in titles.items())))
    assert [name for name, row in rows.items() if "P1" in row["patterns"]] == list("abde")


@given(st.text("abc", max_size=12), st.text("abc", max_size=12))
def test_the_common_subsequence_is_that_of_the_plain_table(first, second):
    row = [0] * (len(second) + 1)
    for a in first:
        above, row = row, [0]
        for n, b in enumerate(second):
            row.append(above[n] + 1 if a == b else max(above[n + 1], row[n]))
    assert _common_length(first, second) == row[-1]
