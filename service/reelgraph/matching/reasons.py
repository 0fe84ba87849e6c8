"""The matcher's reasons in words."""

from reelgraph.matching.likeness import Grade
from reelgraph.matching.particulars import WORK, Particulars
from reelgraph.matching.scoring import Comparison, Reason, Verdict
from reelgraph.translation import _


def reasons_of(question: Particulars, comparison: Comparison) -> list[str]:
    named = [_name(comparison)] if question.names else []
    return named + list(map(_reason, comparison.reasons))


def dates_of(facts: Particulars) -> str:
    """A film's years or a person's life."""
    if facts.born or facts.died:
        return "–".join(str(dates[0].first) if dates else "" for dates in (facts.born, facts.died))
    return ", ".join(map(str, facts.years))


def _name(comparison: Comparison) -> str:
    if comparison.candidate.kind == WORK:
        wordings = {
            Grade.SAME: _("same title"),
            Grade.SLIP: _("almost the same title"),
            Grade.SHORTER: _("same title but for a subtitle"),
            Grade.SIMILAR: _("similar title"),
            Grade.OTHER_NUMBER: _("similar title with another number or part"),
        }
        return wordings.get(comparison.name.grade) or _("different title")
    wordings = {
        Grade.SAME: _("same name"),
        Grade.SLIP: _("almost the same name"),
        Grade.SHORTER: _("a shorter form of the name"),
        Grade.SIMILAR: _("similar name"),
        Grade.OTHER_NUMBER: _("same name in another generation"),
    }
    return wordings.get(comparison.name.grade) or _("different name")


def _reason(reason: Reason) -> str:
    field = {
        "year": _("year"),
        "director": _("director"),
        "country": _("country"),
        "born": _("birth"),
        "died": _("death"),
        "lifetime": _("lifetime"),
        "film": _("film"),
    }.get(reason.field) or _("identifier")
    values = {"field": field, "asked": reason.asked, "found": reason.found}
    if reason.field == "owner":
        return _("%(field)s %(asked)s belongs to %(found)s", **values)
    if reason.verdict is Verdict.DIFFERS:
        return _("%(field)s differs (%(asked)s against %(found)s)", **values)
    if reason.verdict is not Verdict.AGREES:
        return _("%(field)s is close (%(asked)s against %(found)s)", **values)
    if reason.field in ("film", "identifier", "number"):
        return _("%(field)s agrees (%(found)s)", **values)
    return _("%(field)s agrees", **values)
