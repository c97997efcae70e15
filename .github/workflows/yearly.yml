# Renews the calendars each January.
#
# In a public repository GitHub disables a scheduled workflow after 60 days without activity.
# The schedule has this file to itself, so that publish.yml then still runs on a push or by hand.
name: Yearly rebuild

on:
  schedule:
    - cron: "17 4 2 1 *"
  workflow_dispatch:

permissions:
  contents: read
  pages: write
  id-token: write

jobs:
  publish:
    uses: ./.github/workflows/publish.yml
