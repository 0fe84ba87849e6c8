"""All headers together fit the 4 KiB that nginx reads, however long the IRI is."""

from urllib.parse import quote

import pytest
from requests.utils import parse_header_links

import reelgraph
from reelgraph.profiles.registry import registry
from support import turtle

SITE = "https://archive.test/data/"
# What the server adds.
START = "HTTP/1.1 303 See Other\r\nserver: granian\r\ndate: Mon, 01 Jan 2024 00:00:00 GMT\r\n\r\n"


def size(response):
    return len(START) + sum(len(f"{name}: {value}\r\n") for name, value in response.headers)


@pytest.mark.parametrize("namespace", [SITE, "https://elsewhere.test/"])
def test_on_every_way_to_a_resource(catalogue, namespace):
    iris = [namespace + quote("ж" * letters) for letters in (1, 20, 50, 200, 280, 480, 700)]
    described = (
        f'<{iri}> a edm:ProvidedCHO ; dc:title "Eisgang" ; edm:type "VIDEO" .' for iri in iris
    )
    catalogue.load(turtle("\n".join(described)), base_iri=SITE)
    client = reelgraph.create_app(catalogue.data, site_url=SITE).test_client()
    edm = registry()["edm"].uri
    for iri in iris:
        asked = f"/data/resource?uri={quote(iri, '')}"
        for query, accept, profile in (
            ("&lang=de&_profile=edm", "text/html", edm),
            ("&download&_profile=edm", "text/turtle", edm),
            ("&_profile=alt", "application/json", "http://www.w3.org/ns/dx/connegp/altr"),
        ):
            final = client.get(asked + query, headers={"Accept": accept}, follow_redirects=True)
            assert (final.status_code, final.mimetype) == (200, accept)
            assert "Accept" in (*final.history, final)[0].vary
            for response in (*final.history, final):
                assert size(response) <= 4096
                links = parse_header_links(response.headers["Link"])
                assert links[0] == {"url": profile, "rel": "profile"}
                if len(iri) < 150:
                    assert {"type", "canonical", "alternate"} < {link["rel"] for link in links}
        assert len(final.json["profiles"]) > 1
        view = client.get(f"/data/reconcile/view?id={quote(iri, '')}")
        assert size(view) <= 4096
        assert quote(iri.rpartition("/")[2]) in view.text
        assert view.status_code == (303 if view.location else 200)
