"""Reports, opened in a real browser."""

import polars as pl
import pytest

from rollbook.model.schema import PUBLISHED
from rollbook.project.folder import Project


@pytest.fixture
def visit(browser):
    """Opens a report. A console error or a request for anything but the page fails the test."""
    faults = []

    def open_page(path, address="", **options):
        page = browser.new_page(**options)
        page.on("console", lambda message: message.type == "error" and faults.append(message.text))
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("request", lambda request: request.url.startswith(path.as_uri()) or faults.append(request.url))
        page.goto(path.as_uri() + address)
        return page

    yield open_page
    for context in browser.contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(visit, published):
    return visit(Project(published).report)


@pytest.fixture
def tables_of():
    return lambda root: {name: pl.read_parquet(Project(root).export / f"{name}.parquet") for name in PUBLISHED}
