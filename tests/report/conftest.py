import shutil

import pytest
from report import made_up

from headrace.report.pages import write_pages


@pytest.fixture(scope="session")
def hostile(tmp_path_factory):
    folder = tmp_path_factory.mktemp("hostile") / "a/b/results"
    results = made_up.hostile(folder)
    write_pages(results, folder / "report")
    return results


@pytest.fixture(scope="module")
def browser():
    chromium = shutil.which("chromium")
    if not chromium:
        pytest.skip("there is no chromium on the PATH")
    with pytest.importorskip("playwright.sync_api").sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        yield browser.new_context(offline=True)
        browser.close()


@pytest.fixture
def page(browser):
    """A tab that fails its test on any console error, or any request but for a page on disk."""
    page, faults = browser.new_page(), []
    page.on("console", lambda message: message.type in ("error", "warning") and faults.append(message.text))
    page.on("pageerror", faults.append)
    page.on(
        "request",
        lambda r: (r.url.startswith("file:") and r.resource_type == "document") or faults.append(r.url),
    )
    yield page
    page.close()
    assert faults == []
