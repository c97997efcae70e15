# Puts the committed output/site/ on GitHub Pages. publish.yml starts this.
#
# Pages labels a deployment with the commit at which its run began, and is reported to keep the
# old files if a label comes twice. So a new commit is deployed by a new run.
name: Deploy

on:
  workflow_dispatch:

permissions:
  contents: read
  id-token: write
  pages: write

jobs:
  deploy:
    runs-on: ubuntu-latest
    concurrency: pages
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v7
      - uses: actions/upload-pages-artifact@v5
        with:
          path: output/site
      - id: deploy
        uses: actions/deploy-pages@v5
