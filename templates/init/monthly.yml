# Runs publish.yml four times a month. The first run renews the site, and the rest are spares:
# GitHub can drop a run, and in a public repository it ends a schedule after 60 days without a commit.
#
# The schedule has this file to itself, so that publish.yml then still runs on a push or by hand.
name: Monthly

on:
  schedule:
    - cron: "17 4 2,9,16,23 * *"

permissions:  # The most that publish.yml may ask for.
  actions: write
  checks: read
  contents: write
  id-token: write
  pages: write

jobs:
  publish:
    uses: ./.github/workflows/publish.yml
