# Builds the calendars and publishes them on GitHub Pages.
# In the repository, set Settings > Pages > Source to "GitHub Actions".
name: Publish

on:
  push:
  workflow_dispatch:
  workflow_call:  # From yearly.yml.

permissions:
  contents: read
  pages: write
  id-token: write

jobs:
  publish:
    if: github.event_name != 'push' || github.ref_name == github.event.repository.default_branch
    runs-on: ubuntu-latest
    concurrency: pages
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - name: Install
        # A fresh install brings the newest time-zone rules. sunical is not on PyPI:
        # never install it by name.
        run: python -m pip install "$SUNICAL_SOURCE"
        env:
          SUNICAL_SOURCE: "."
      - name: Build
        run: python -m sunical build docs/sample-site.toml -o output
      - uses: actions/upload-pages-artifact@v5
        with:
          path: output
      - id: deploy
        uses: actions/deploy-pages@v5
