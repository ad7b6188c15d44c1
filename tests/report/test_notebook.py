"""A site's brief inside someone else's page."""

import pyarrow.parquet as pq

from headrace.report.notebook import site_html
from headrace.report.results import Results

HOST = (
    '<h3>Host</h3><p class="note lead">x</p><table class="wide"><tr><td>1</td></tr></table><a href="#">y</a>'
)
STYLES = (
    "parts => parts.map(part => { const s = getComputedStyle(part); return [...s].map(k => s[k]).join() })"
)


def fragment(folder, site_id):
    tables = {file.stem: pq.read_table(file) for file in folder.glob("*.parquet")}
    return site_html(Results.of(tables), site_id)


def test_it_shows_the_answer_and_charts_and_leaves_the_notebook_as_it_was(example, page):
    page.set_content(f'<!doctype html><div id="host">{HOST}</div><div id="cell"></div>')
    before = page.locator("#host *").evaluate_all(STYLES)
    html = fragment(example("present-day"), "mill-dam")
    page.evaluate("html => document.getElementById('cell').innerHTML = html", html)
    assert page.locator("#host *").evaluate_all(STYLES) == before
    assert page.inner_text("#cell h2") == "Mill Dam"
    assert "contract price of $75 per MWh" in page.inner_text("#cell .lead")
    curve = page.locator("#cell svg[aria-label='Flow duration'] .line")
    assert curve.evaluate("line => getComputedStyle(line).stroke") == "rgb(0, 114, 178)"
    assert page.locator("#cell :is(script, a, [id])").count() == 0


def test_hostile_names_stay_text(hostile, page):
    page.set_content(fragment(hostile.folders[0], "Mill"))
    assert page.inner_text("h2").startswith('"><img')
    assert page.evaluate("window.broken ?? document.images.length") == 0
