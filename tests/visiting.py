"""Reading a page as a visitor does."""

from lxml import html


def opened(client, path, **headers):
    response = client.get(path, headers={"Accept": "text/html", **headers}, follow_redirects=True)
    assert response.status_code == 200
    return html.fromstring(response.text)


def texts(page, path):
    return [" ".join(element.text_content().split()) for element in page.xpath(path)]


def facts(page, within="//main"):
    rows = page.xpath(f"{within}//dt[not(ancestor::*[@id='data' or @id='tiers'])]")
    return {dt.text_content(): " ".join(dt.getnext().text_content().split()) for dt in rows}


def shelves(page):
    found = page.xpath("//section[contains(@class, 'shelf')]")
    return {texts(shelf, "h2")[0]: texts(shelf, ".//strong") for shelf in found}
