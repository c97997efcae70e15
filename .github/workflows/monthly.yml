# Runs publish.yml on the 2nd of each month.
#
# In a public repository GitHub disables a scheduled workflow after 60 days without activity.
# The schedule has this file to itself, so that publish.yml then still runs on a push or by hand.
name: Monthly

on:
  schedule:
    - cron: "17 4 2 * *"

permissions:  # The most that publish.yml may ask for.
  actions: write
  contents: write
  id-token: write
  pages: write

jobs:
  publish:
    uses: ./.github/workflows/publish.yml
