import json

from servers import running
from support import poster, run, turtle

WARNING = "owl:sameAs links 51 descriptions in one chain, among them https://example.org/w0."
CHAINS = [{"example": "https://example.org/w0", "length": 51}]


def films(numbers):
    return turtle(
        "".join(poster(f"p{n}", f"w{n}", more=f":w{n} owl:sameAs :unknown .") for n in numbers)
    )


def test_each_write_warns_of_a_chain_that_stays_apart(catalogue):
    assert catalogue.load(films(range(50)))["long_chains"] == []
    loaded = run("load", catalogue.write("last.ttl", films([50])), "--data", catalogue.data)
    assert loaded.returncode == 0 and WARNING in loaded.stderr
    assert catalogue.load(films([50]), dataset="again")["long_chains"] == CHAINS
    rebuilt = run("rebuild", "--json", "--data", catalogue.data)
    assert json.loads(rebuilt.stdout)["long_chains"] == CHAINS and WARNING in rebuilt.stderr
    with running("--data", catalogue.data, "--workers", 1) as server:
        mirror = ("--json", "--data", catalogue.folder / "mirror")
        harvested = run("harvest", server.url + "oai", "--prefix", "dff-edm", *mirror)
    assert json.loads(harvested.stdout)["long_chains"] == CHAINS and WARNING in harvested.stderr
