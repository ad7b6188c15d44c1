"""How soon a report is usable in Chromium: python benchmarks/open_report.py RESULTS/report/index.html"""

import shutil
import sys
import time
from pathlib import Path

from playwright.sync_api import sync_playwright

index = Path(sys.argv[1]).resolve()
with sync_playwright() as playwright:
    page = playwright.chromium.launch(executable_path=shutil.which("chromium")).new_page()
    steps = {
        "Open": lambda: page.goto(index.as_uri()),
        "Sort": lambda: page.click("#table thead button >> nth=3"),
        "Price": lambda: page.fill("#price", "100"),
        "Search": lambda: page.fill("#search", "lock"),
    }
    for title, step in steps.items():
        start = time.perf_counter()
        step()
        page.evaluate("new Promise(drawn => requestAnimationFrame(() => setTimeout(drawn)))")
        print(f"{title}: {time.perf_counter() - start:.2f} s; {page.inner_text('#status')}")
print(f"{index.stat().st_size / 1e6:.1f} MB")
