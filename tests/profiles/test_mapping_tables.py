"""docs/mappings/ says what the queries do."""

import pytest

from mapping_tables import COMMAND, FOLDER, page, steps, steps_page
from reelgraph.profiles.registry import registry
from tools.step_reference import faults, meanings


@pytest.mark.parametrize("profile", list(registry()), ids=lambda profile: profile.token)
def test_the_table_is_up_to_date(profile):
    written = (FOLDER / f"{profile.token}.md").read_text("utf-8")
    assert written == page(profile), f"The table is out of date. Run: {COMMAND}"


def test_there_is_no_table_without_a_profile():
    assert {path.stem for path in FOLDER.iterdir()} == {"steps", *(p.token for p in registry())}


def test_every_step_has_a_meaning_and_every_meaning_a_step():
    assert faults(steps(), meanings()) == []


def test_the_reference_of_steps_is_up_to_date():
    written = (FOLDER / "steps.md").read_text("utf-8")
    assert written == steps_page(), f"The reference is out of date. Run: {COMMAND}"
