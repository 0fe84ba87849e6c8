"""An object's tiers. They need its EDM view, which would double the time of the object's page."""

from reelgraph.catalogue.reader import Entry
from reelgraph.rating.report import rating_as_json
from reelgraph.rating.tiers import EDM, rate
from reelgraph.views.pieces import delivered
from reelgraph.web.pages.display import display, page
from reelgraph.web.site import site, snapshot


def rating_page(entry: Entry) -> str:
    piece = delivered(snapshot(), entry)
    (rating,) = rate(site().settings, EDM, [piece], is_thorough=False)
    return page("rating.html", thing=display().value(entry.subject), tier=rating_as_json(rating))
