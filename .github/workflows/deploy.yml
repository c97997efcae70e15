# Puts the committed output/site/ on GitHub Pages. publish.yml starts this, and waits for it.
#
# Pages labels a deployment with the commit at which its run began, and is reported to keep the
# old files if a label comes twice. So a new commit is deployed by a new run.
name: Deploy

on:
  workflow_dispatch:
    inputs:
      commit:
        description: The commit to deploy. To deploy by hand, run Publish instead.
        required: true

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
      - name: Check the commit
        # A run that is started just after a push can begin at the commit before it.
        run: |
          if [ "$GITHUB_SHA" != "$COMMIT" ]; then
            echo "error: this run began at $GITHUB_SHA, and not at the commit that it was given."
            exit 1
          fi
        env:
          COMMIT: ${{ inputs.commit }}
      - uses: actions/checkout@v7
      - uses: actions/upload-pages-artifact@v5
        with:
          path: output/site
      - id: deploy
        uses: actions/deploy-pages@v5
