"""Which records come out differently because the views changed, and not the records.

The ledger keeps the queries and shapes that its datestamps stand for, so both can be run.
"""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from reelgraph.catalogue import made_with
from reelgraph.catalogue.reader import Ledger
from reelgraph.errors import ProfileError
from reelgraph.model import terms
from reelgraph.model.records import VIOLATION
from reelgraph.profiles.registry import Profile, registry
from reelgraph.profiles.validation import check_many
from reelgraph.views.pieces import for_harvest
from reelgraph.views.view import Piece, statements_of, view_of

_BATCH = 128
# Keys of profile.toml that no output depends on, or only through the records' statements.
_NOT_OUTPUT = ("title", "description", "position", "detect", "lift", "lift_reads", "repairs")


def records_with_changed_views(ledger: Ledger, profile_dirs: tuple[str, ...]) -> list[int]:
    """All of them where there is no telling: the earlier code is not there to be run."""
    then, now = ledger.made_with(), made_with.today(profile_dirs)
    ids = ledger.history.live_ids()
    if then is None or then.output != now.output:
        return ids
    if then.mappings == now.mappings:
        return []
    with tempfile.TemporaryDirectory(prefix="reelgraph-") as folder:
        try:
            earlier = registry(_unpacked(then.mappings, Path(folder)))
            known = {path.split("/")[1] for files in then.mappings for path in files}
            changed: set[int] = set()
            for new in registry(profile_dirs):
                if new.token not in known or _settings(earlier[new.token]) != _settings(new):
                    return ids
                if _rules(old := earlier[new.token]) != _rules(new):
                    changed.update(_differing(ledger, sorted(set(ids) - changed), old, new))
        except ProfileError:
            return ids
    return sorted(changed)


def _unpacked(mappings: list[dict[str, str]], folder: Path) -> tuple[str, ...]:
    roots = [folder / str(number) for number in range(len(mappings))]
    for root, files in zip(roots, mappings, strict=True):
        for name, text in files.items():
            # A ledger may come from anywhere, and is to write nowhere else.
            if not (root / name).resolve().is_relative_to(root.resolve()):
                raise ProfileError(f"{name} is no file of a profile")
            (root / name).parent.mkdir(parents=True, exist_ok=True)
            (root / name).write_text(text, "utf-8")
    return tuple(map(str, roots))


def _settings(profile: Profile) -> object:
    """What shapes the output besides the queries."""
    entry = {key: value for key, value in profile.entry.items() if key not in _NOT_OUTPUT}
    views = {k: v for k, v in entry.pop("views").items() if not k.endswith(("record", "entity"))}
    return entry, views


def _rules(profile: Profile) -> object:
    own = (profile.own_record_view, profile.own_entity_view)
    views = [[q.text for q in view] for view in (profile.record_view, profile.entity_view, *own)]
    return views, profile.shapes and profile.shapes.read_text("utf-8-sig", "replace")


def _differing(ledger: Ledger, ids: list[int], old: Profile, new: Profile) -> Iterator[int]:
    for start in range(0, len(ids), _BATCH):
        entries = [e for e in map(ledger.entry, ids[start : start + _BATCH]) if e.kind in new.kinds]
        pieces = [for_harvest(ledger, new, entry) for entry in entries]
        pairs = zip(entries, _outputs(old, pieces), _outputs(new, pieces), strict=True)
        yield from (entry.id for entry, before, after in pairs if before != after)


def _outputs(profile: Profile, pieces: list[Piece]) -> list[object]:
    """Each view with what keeps it from being delivered."""
    views = statements_of([view_of(profile, piece) for piece in pieces])
    checked = check_many(profile, [terms.graph_of(view) for view in views])
    return [
        (view, {(f.focus, f.property) for f in findings if f.severity == VIOLATION})
        for view, findings in zip(views, checked, strict=True)
    ]
