"""Weigh the index of a site of 10,000 towns, and time it in Chromium at a phone's size.

Usage: python tests/benchmark/index.py
"""

import gzip
import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

from sunical.pages.site import index_page
from sunical.site.scaffold import country_towns, towns_csv
from sunical.site_file import read_site

TYPED = ("s", "sp", "spr", "springfield, il", "st. paul", "no such place", "40, -90", "")
TYPE = """(text) => {
    search.value = text;
    search.dispatchEvent(new Event("input"));
    return new Promise((painted) => requestAnimationFrame(() => setTimeout(painted)));
}"""


def main():
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        towns, index = Path(folder, "towns.csv"), Path(folder, "index.html")
        largest = country_towns("US", 1000)[:10_000]
        towns.write_bytes(towns_csv([town._replace(rival_zone="") for town in largest]))
        index.write_bytes(data := index_page(read_site(towns, {})))
        print(f"{len(data) / 1e6:.1f} MB, or {len(gzip.compress(data)) / 1e6:.1f} MB gzipped")

        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 360, "height": 700})
        session = page.context.new_cdp_session(page)
        session.send("Performance.enable", {"timeDomain": "threadTicks"})

        def cpu_ms():
            metrics = session.send("Performance.getMetrics")["metrics"]
            return 1000 * next(each["value"] for each in metrics if each["name"] == "TaskDuration")

        page.goto(index.as_uri())
        print(f"{cpu_ms():4.0f} ms of CPU to load")
        for text in TYPED:
            before_ms = cpu_ms()
            page.evaluate(TYPE, text)
            print(f"{cpu_ms() - before_ms:4.0f} ms for {text!r}")


if __name__ == "__main__":
    main()
