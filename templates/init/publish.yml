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
      url: {{ "${{ steps.deploy.outputs.page_url }}" }}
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
{% if is_placeholder %}
          # REPLACE-ME: this must be the git URL of sunical's repository.
{% endif %}
          SUNICAL_SOURCE: {{ source }}
      - name: Build
        run: python -m sunical build {{ site_file }} -o output
      - uses: actions/upload-pages-artifact@v5
        with:
          path: output
      - id: deploy
        uses: actions/deploy-pages@v5
