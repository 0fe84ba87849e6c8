"""The site in a real Chromium."""

import shutil
import zipfile
from pathlib import Path

import axe_playwright_python
import pytest
from playwright.sync_api import expect, sync_playwright

from servers import running
from support import FAUST, graph, poster, turtle

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
AXE = (Path(axe_playwright_python.__file__).parent / "axe.min.js").read_text("utf-8")

pytestmark = pytest.mark.skipif(not CHROMIUM, reason="there is no chromium on PATH")
expect.set_options(timeout=30_000)


@pytest.fixture(scope="module")
def site():
    with running("--demo", "--workers", 1) as server:
        yield server.url


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update"]
        yield playwright.chromium.launch(executable_path=CHROMIUM, args=flags)


@pytest.fixture
def errors():
    found = []
    yield found
    assert found == []


@pytest.fixture
def page(browser, site, errors):
    with browser.new_context(base_url=site, locale="en-GB") as context:
        opened = context.new_page()
        opened.on("console", lambda entry: entry.type == "error" and errors.append(entry.text))
        opened.on("pageerror", errors.append)
        opened.on("request", lambda r: r.url.startswith((site, "data:")) or errors.append(r.url))
        yield opened


def assert_accessible(page):
    page.wait_for_load_state()
    page.evaluate(AXE + ";0")
    found = page.evaluate("axe.run({resultTypes: ['violations']})")["violations"]
    serious = [v for v in found if v["impact"] in ("serious", "critical")]
    assert [(v["id"], v["nodes"][0]["html"]) for v in serious] == [], page.url
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), page.url


def test_from_a_search_to_a_film_its_director_and_turtle(page):
    page.goto("/")
    assert_accessible(page)
    page.get_by_role("combobox").fill("faust")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("faust")
    assert_accessible(page)
    page.get_by_role("link", name="Film · 1925/1926").click()
    expect(page.locator("h1")).to_have_text("Faust 1925/1926")
    assert_accessible(page)
    assert page.locator(".portrait img").evaluate("image => image.decode().then(() => true)")
    page.get_by_role("link", name="F. W. Murnau", exact=True).first.click()
    expect(page.locator("h1")).to_contain_text("F. W. Murnau")
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download Turtle").click()
    assert download.value.suggested_filename.endswith("f-w-murnau.ttl")
    assert "F. W. Murnau" in map(str, graph(download.value.path().read_text()).objects())


def test_a_suggestion_is_chosen_by_keyboard(page):
    page.goto("/datasets")
    page.get_by_role("combobox").press_sequentially("metrop")
    expect(page.get_by_role("option").first).to_contain_text("Metropolis")
    assert_accessible(page)
    page.keyboard.press("ArrowDown")
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text("Metropolis")


def test_a_query_is_completed_run_and_downloaded(page, errors):
    page.goto("/sparql")
    editor = page.get_by_label("Query", exact=True).first
    editor.fill("SELECT ?film {\n  ?film ")
    editor.press_sequentially("rdaw")
    page.keyboard.press("Enter")
    editor.press_sequentially("direc")
    expect(page.get_by_role("option")).to_have_text(["rdaw:P10066Director"])
    page.keyboard.press("Enter")
    editor.press_sequentially(" ?who }")
    expect(page.locator(".editor .keyword")).to_have_text(["SELECT"])
    page.keyboard.press("Control+Enter")
    expect(page.locator(f"td a[href='/{FAUST}']")).to_be_visible()
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("button", name="CSV").click()
    assert FAUST in download.value.path().read_text()

    page.goto(page.locator("#share").get_attribute("href"))
    editor.fill(editor.input_value().replace("?who", "?who ?why"))
    page.get_by_role("button", name="Run").click()
    expect(page.get_by_role("alert")).to_contain_text("line 2")
    expect(page.locator(".line.faulty")).to_contain_text("?why")
    assert_accessible(page)
    # Chromium logs the status of the page that reports the syntax error.
    assert "400" in errors.pop()


def test_a_dropped_file_is_checked_and_converted(page):
    page.goto("/validate")
    dropped = page.evaluate_handle(
        """text => {
            const transfer = new DataTransfer();
            transfer.items.add(new File([text], "plakat.ttl"));
            return transfer;
        }""",
        turtle(poster(title="Plakat ")),
    )
    page.dispatch_event(".drop", "drop", {"dataTransfer": dropped})
    page.get_by_role("button", name="Check", exact=True).click()
    expect(page.locator(".findings")).to_contain_text("white space")
    assert_accessible(page)
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the converted").click()
    assert len(zipfile.ZipFile(download.value.path()).namelist()) == 2


def test_the_other_pages_fit_a_phone_in_german(page):
    page.set_viewport_size({"width": 320, "height": 700})
    paths = ("?lang=de", FAUST, "demo/object/faust-trailer", "demo/view/faust-poster", "search")
    paths += ("resource?uri=http://lexvo.org/id/iso3166/DE", "demo/agent/f-w-murnau")
    for path in (*paths, "datasets/demo", "profiles", "profiles/dc", "ontology/fpr"):
        page.goto(f"/{path}")
        expect(page.locator("html")).to_have_attribute("lang", "de")
        assert_accessible(page)


def test_a_missing_image_leaves_the_placeholder(page, errors):
    page.route("**/media/*", lambda route: route.fulfill(status=404))
    page.goto("/demo/object/faust-still")
    expect(page.locator(".stage img")).to_have_count(0)
    assert "placeholders" in page.locator(".stage .frame").evaluate(
        "frame => getComputedStyle(frame).backgroundImage"
    )
    page.close()
    errors[:] = [error for error in errors if "404" not in error]


def test_search_and_queries_work_without_javascript(browser, site):
    with browser.new_context(base_url=site, java_script_enabled=False) as context:
        page = context.new_page()
        page.goto("/")
        page.get_by_role("searchbox").fill("Mörder")
        page.keyboard.press("Enter")
        expect(page.locator(".tiles")).to_contain_text("Die Mörder sind unter uns")
        page.goto("/sparql")
        page.get_by_role("button", name="Run").click()
        expect(page.locator("tbody")).to_contain_text("Metropolis")


def test_an_objects_page_shows_its_tiers(page):
    page.goto(f"/{FAUST}")
    page.locator("[id='fpr:hasPoster'] a").first.click()
    page.locator("#tiers").scroll_into_view_if_needed()
    expect(page.locator("#tiers dt")).to_have_text(["Metadata tier", "Content tier"])
    assert_accessible(page)
    title = page.locator("h1").inner_text()
    page.goto(page.url + ("&" if "?" in page.url else "?") + "tiers")
    assert_accessible(page)
    page.get_by_role("link", name="Back to the object").click()
    expect(page.locator("h1")).to_have_text(title)
