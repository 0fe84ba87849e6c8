import pytest

from reelgraph.matching.names import read_name
from reelgraph.model.names import in_direct_order
from reelgraph.spreadsheets.names import identifying_name


@pytest.mark.parametrize(
    ("written", "published", "identifying", "compared"),
    [
        ("Lang, Fritz", "Fritz Lang", "Fritz Lang", "fritz lang"),
        ("Fritz Lang", "Fritz Lang", "Fritz Lang", "fritz lang"),
        ("Harbou, Thea von", "Thea von Harbou", "Thea von Harbou", "thea von harbou"),
        ("Sammy Davis, Jr.", "Sammy Davis, Jr.", "Sammy Davis, Jr.", "sammy davis"),
        ("Lang,Fritz", "Lang,Fritz", "Lang,Fritz", "fritz lang"),
        ("Lang, Fritz, 1890-1976", *["Lang, Fritz, 1890-1976"] * 2, "fritz lang"),
        # IRIs have been minted from the third column, so it cannot follow the second.
        ("Meier, Schulz & Co", "Meier, Schulz & Co", "Schulz & Co Meier", "schulz co meier"),
        ("Ufa, GmbH", "GmbH Ufa", "Ufa, GmbH", "gmbh ufa"),
    ],
)
def test_when_a_name_is_turned_round(written, published, identifying, compared):
    assert in_direct_order(written) == published
    assert identifying_name(written) == identifying
    assert " ".join(read_name(written).words) == compared
