"""A record on either side of each threshold of the metadata tier and the content tier."""

from operator import itemgetter

import reelgraph
from quality_support import by_name, check_cases, rated, record

PAGE = "edm:isShownAt :page"
COUNTED = (
    "dc:title dc:coverage dc:description dc:format dc:relation dc:rights dc:source dc:subject "
    "dc:type dcterms:alternative dcterms:hasPart dcterms:isPartOf dcterms:isReferencedBy "
    "dcterms:medium dcterms:provenance dcterms:references dcterms:spatial dcterms:tableOfContents "
    "dcterms:temporal edm:currentLocation edm:hasType edm:isRelatedTo"
).split()
AGENT = '$a a edm:Agent ; skos:prefLabel "Ada"@en'
CONCEPT = '$c a skos:Concept ; skos:prefLabel "Poster"@en'
PLACE = '$p a edm:Place ; skos:prefLabel "Ulm"@de'
SPAN = '$t a edm:TimeSpan ; edm:begin "1920"'


def tagged(count, of):
    return " ; ".join(f'{p} "words"{"@en" * (n < count)}' for n, p in enumerate(COUNTED[:of]))


def test_language(tmp_path):
    cases = [
        ("0", 'dc:creator "Ada"@en'),
        *(("0", tagged(5, 21)), ("A", tagged(5, 20))),
        *(("A", tagged(10, 21)), ("B", tagged(11, 22))),
        *(("B", tagged(14, 19)), ("C", tagged(15, 20))),
        # Properties count, and not values.
        ("C", 'dc:title "One"@en, "Two", "Three", "Four", "Five"'),
        ("B", 'dc:title "One"@en ; dcterms:isPartOf :collection'),
        ("C", 'dc:title "One"@en ; dc:source " "'),
        ("C", "dc:subject $c", PAGE, f"{CONCEPT} ."),
        ("C", "dc:subject $p", PAGE, f"{PLACE} ."),
        ("C", "dcterms:temporal $t", PAGE, f'{SPAN} ; skos:prefLabel "Twenties"@en .'),
        ("0", "dc:subject $a", PAGE, f"{AGENT} ."),
        ("0", "dc:subject $c", PAGE, '$c a skos:Concept ; skos:prefLabel "Poster" .'),
    ]
    check_cases(tmp_path, cases, itemgetter("language"))


def test_enabling_elements(tmp_path):
    agents = 'dc:creator "A" ; dc:contributor "B"'
    cases = [
        ("0", 'dc:date "1926" ; dc:subject "Devils" ; dc:coverage "Ulm" ; edm:hasMet :nobody'),
        ("A", 'dc:type "Poster"'),
        ("A", 'dc:type "Poster" ; dcterms:issued "1926"'),
        ("A", f'{agents} ; dc:publisher "C"'),
        ("B", f'{agents} ; dcterms:spatial "Ulm"'),
        ("C", f'{agents} ; dc:publisher "C" ; dcterms:created "1926"'),
        ("A", f'{agents} ; dc:publisher "C" ; dc:subject $a', PAGE, f"{AGENT} ."),
        # One property, however many groups it gives.
        (
            "A",
            'dc:subject $a, $c, $p ; dc:format "Paper"',
            PAGE,
            f"{AGENT} . {CONCEPT} . {PLACE} .",
        ),
        ("B", f"{agents} ; edm:hasMet $t", PAGE, f"{SPAN} ."),
        ("A", f"{agents} ; dc:subject $t", PAGE, f"{SPAN} ."),
        ("A", f"{agents} ; edm:hasMet $p", PAGE, f"{PLACE} ."),
    ]
    check_cases(tmp_path, cases, itemgetter("enabling"))


def test_contextual_classes(tmp_path):
    born, noted = f'{AGENT} ; rdaGr2:dateOfBirth "1888" .', f'{CONCEPT} ; skos:note "Paper" .'
    cases = [
        ("A", "dc:creator $a", PAGE, f"{AGENT} ."),
        ("A", "dc:creator $a", PAGE, '$a a edm:Agent ; edm:begin "1888" .'),
        ("B", "dc:creator $a", PAGE, born),
        ("B", "dc:creator $a, $b", PAGE, born + born.replace("$a", "$b")),
        ("A", "dc:type $c", PAGE, f"{CONCEPT} ; skos:broadMatch :print ."),
        ("B", "dc:type $c", PAGE, noted),
        ("A", "dcterms:spatial $p", PAGE, f'{PLACE} ; wgs84_pos:lat "48.4" .'),
        (
            "B",
            "dcterms:spatial $p",
            PAGE,
            f'{PLACE} ; wgs84_pos:lat "48.4" ; wgs84_pos:long "10" .',
        ),
        ("A", "dc:date $t", PAGE, f"{SPAN} ."),
        ("B", "dc:date $t", PAGE, f'{SPAN} ; edm:end "1929" .'),
        ("C", "dc:creator $a ; dc:type $c", PAGE, born + noted),
        ("B", "dc:creator $a", PAGE, f"{born} {noted} $a rdaGr2:professionOrOccupation $c ."),
    ]
    check_cases(tmp_path, cases, itemgetter("contextual"))


def test_the_tier_is_the_lowest_part_and_at_least_that_where_a_link_could_raise_it(tmp_path):
    good = 'dc:title "T"@en ; dc:type "Poster"@en ; dcterms:created "1926" ; dc:creator'
    gnd = "https://d-nb.info/gnd/118585916"
    cases = [
        (("A", None, []), f'{good} "Ada"'),
        (("A", "B", [gnd]), f"{good} <{gnd}> ; dcterms:isPartOf :collection ; dc:rights 'R'@en"),
        (("B", None, []), f"{good} $a", PAGE, f'{AGENT} ; edm:end "1931" .'),
        # The link would raise a part, but not the lowest.
        (("0", None, [gnd]), f'dc:title "T" ; dc:creator <{gnd}>'),
    ]
    check_cases(tmp_path, cases, itemgetter("metadata_tier", "could_rise_to", "links"))


def service(standard="https://oembed.com/"):
    svcs = "http://rdfs.org/sioc/services#"
    return f"""$file a edm:WebResource ; <{svcs}has_service> $service .
        $service a <{svcs}Service> ; dcterms:conformsTo <{standard}> ."""


def test_bounds_of_the_content_tier(tmp_path):
    cc, statements = "http://creativecommons.org/", "http://rightsstatements.org/vocab/"
    video, image, file = 'edm:type "VIDEO"', 'edm:type "IMAGE"', "edm:isShownBy $file"
    vimeo = "edm:isShownBy <https://vimeo.com/1>"
    cases = [
        ("00", 'dc:title "No type"', file),
        ("00", 'edm:type "VIDEO", "TEXT"', file),
        *(("00", image, PAGE), ("01", video, PAGE), ("00", video, "edm:object $thumbnail")),
        ("02", image, file),
        ("02", image, "edm:hasView $file", "", f"{statements}CNE/1.0/"),
        ("03", image, file, "", f"{statements}InC-EDU/1.0/"),
        ("03", image, file, "", f"{cc}licenses/by-nd/4.0/"),
        ("04", image, file, "", "https://creativecommons.org/licenses/by-sa/3.0/de/"),
        ("02", image, file, f"$file edm:rights <{statements}InC/1.0/> .", f"{cc}licenses/by/4.0/"),
        ("04", image, f"{file} ; edm:hasView $b", f"$b edm:rights <{cc}publicdomain/mark/1.0/> ."),
        *(("22", video, vimeo), ("02", image, vimeo)),
        ("44", 'edm:type "SOUND"', vimeo, "", f"{cc}publicdomain/zero/1.0/"),
        ("22", video, "edm:isShownBy <https://www.youtube.com/watch?v=1>"),
        ("02", video, "edm:isShownBy <http://www.youtube.com/watch?v=1>"),
        ("02", video, "edm:hasView <https://vimeo.com/2>"),
        ("02", video, file, '$file ebucore:hasMimeType "application/json+oembed" .'),
        ("02", video, file, '$file a edm:WebResource ; dc:format "application/xml+oembed" .'),
        *(("22", video, file, service()), ("22", video, "edm:hasView $file", service())),
        ("22", video, file, service() + '$file dc:format "video/webm" ; ebucore:height 240 .'),
        ("02", video, file, service("http://iiif.io/api/image")),
        ("02", video, "edm:isShownBy $other ; edm:object $file", service()),
        ("02", image, file, service()),
    ]
    check_cases(
        tmp_path, cases, lambda r: r["content_tier"]["at_least"] + r["content_tier"]["at_most"]
    )


def test_estimates_from_stated_sizes(tmp_path):
    def case(tier, medium, media_type, height="", rights="publicdomain/mark/1.0/"):
        size = height and f"; ebucore:width 1 ; ebucore:height {height}"
        file = f'$file ebucore:hasMimeType "{media_type}" {size} .'
        rights = f"http://creativecommons.org/{rights}"
        return tier, f'edm:type "{medium}"', "edm:isShownBy $file", file, rights

    steps = {99_999: "0", 100_000: "1", 419_999: "1", 420_000: "2", 949_999: "2", 950_000: "4"}
    cases = [
        *(
            case(t, m, "image/jpeg", pixels)
            for pixels, t in steps.items()
            for m in ("IMAGE", "TEXT")
        ),
        case("3", "IMAGE", "image/jpeg", 950_000, "licenses/by-nc/4.0/"),
        case(None, "IMAGE", "image/jpeg"),
        *(case("1", "VIDEO", "video/mp4", 479), case("4", "VIDEO", "video/mp4", 480)),
        case("1", "VIDEO", "application/dash+xml", 479),
        case("4", "VIDEO", "application/dash+xml; profiles=live", 480),
        *(case(None, "VIDEO", "application/dash+xml"), case("0", "SOUND", "application/dash+xml")),
        case(None, "VIDEO", "application/json+oembed"),
        *(case("4", "TEXT", "application/pdf"), case("0", "3D", "application/pdf")),
        *(case("4", "SOUND", "audio/mpeg"), case("0", "SOUND", "text/html")),
        case("4", "3D", "model/gltf-binary"),
    ]
    check_cases(tmp_path, cases, lambda row: row["content_tier"]["estimate"])


def test_in_europeanas_form_every_proxy_counts_but_its_own(tmp_path):
    proxies = f"""
        $provider a ore:Proxy ; ore:proxyFor :o ; dc:title "Faust"@de ; dc:type "Film"@de .
        $aggregator a ore:Proxy ; ore:proxyFor :o ; ore:lineage $provider ; dc:creator $a .
        $europeana a ore:Proxy ; ore:proxyFor :o ; edm:europeanaProxy "true" ; dc:subject $c .
        {AGENT} ; edm:begin "1888" . {CONCEPT} ; skos:note "Paper" ."""
    row = by_name(rated(tmp_path, record("o", 'edm:type "VIDEO"', more=proxies)))["o"]
    assert row["evidence"]["enabling_elements"] == ["dc:creator", "dc:type"]
    assert row["evidence"]["complete_classes"] == ["edm:Agent"]


def test_what_metis_states_of_its_own_sample(shared):
    path = shared / "samples/edm/europeana-internal/europeana_record_no_problem_patterns.xml"
    (row,) = reelgraph.quality(path).as_json()["records"]
    assert row["patterns"] == []
    # Metis states B and 2 for this record once its links are looked up.
    assert row["metadata_tier"] < "B" <= row["could_rise_to"]
    assert row["content_tier"]["at_least"] == row["content_tier"]["at_most"] == "2"
