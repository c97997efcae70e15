# Tests sunical itself. It runs only in the template, and not in the copies that people make of it.
name: Checks

on:
  push:
    paths-ignore: [sunical.toml, places.csv, "logo.*", "output/site/**"]  # Only the site.
  pull_request:

permissions:
  contents: read

jobs:
  linux:
    if: github.event.repository.is_template
    runs-on: ubuntu-latest
    strategy:
      matrix:
        python: ["3.11", "3.13"]
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: ${{ matrix.python }}
      - run: bash .ci/run

  windows:
    if: github.event.repository.is_template
    runs-on: windows-latest
    steps:
      - uses: actions/checkout@v7
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - run: python -m pip install -e ".[test]"  # The newest libraries, unlike .ci/run.
      - run: python -m pytest
