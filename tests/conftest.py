import os

import pytest
from hypothesis import HealthCheck, settings

import reelgraph
from reelgraph.ingest.demo import load_demo
from reelgraph.settings import Settings
from support import SHARED, Catalogue

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

for name in [name for name in os.environ if name.startswith("REELGRAPH_")]:
    del os.environ[name]


@pytest.fixture(scope="session")
def shared():
    """Other people's specifications, schemas and records, which the repository cannot carry."""
    if not (SHARED / "samples").is_dir():
        pytest.skip("the outside samples and schemas are not in ../shared")
    return SHARED


@pytest.fixture(scope="session")
def demo_data(tmp_path_factory):
    data = tmp_path_factory.mktemp("demo")
    load_demo(Settings(data=data))
    return data


@pytest.fixture(scope="session")
def client(demo_data):
    return reelgraph.create_app(demo_data).test_client()


@pytest.fixture(autouse=True)
def no_language_chosen(request):
    """The client is shared, and its cookie would keep what an earlier test chose."""
    if "client" in request.fixturenames:
        request.getfixturevalue("client").delete_cookie("lang")


@pytest.fixture
def catalogue(tmp_path):
    return Catalogue(tmp_path)
