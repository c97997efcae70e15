# Builds the calendars, commits them to output/site/, and runs deploy.yml.
# In the repository, set Settings > Pages > Source to "GitHub Actions".
name: Publish

env:
  # "." is the sunical in this repository. To take a newer release, put its git URL and its tag or
  # commit between the quotes, like this: git+https://github.com/OWNER/sunical@v0.4.0
  SUNICAL_SOURCE: "."

on:
  push:  # A push by this workflow starts no run, so runs cannot loop.
  workflow_dispatch:
  workflow_call:  # From monthly.yml.

permissions:
  actions: write
  checks: read  # For `gh run watch`.
  contents: write
  pages: read

defaults:
  run:
    shell: bash

jobs:
  publish:
    if: github.event_name == 'schedule' || github.ref_name == github.event.repository.default_branch
    runs-on: ubuntu-latest
    concurrency: publish
    steps:
      - uses: actions/checkout@v7
        with:
          ref: ${{ github.ref_name }}  # The newest commit, even if this run had to wait.
          fetch-depth: 0
      - name: Remove the template's own site
        # A new copy comes with the template's site, in its first and only commit.
        run: |
          if [ -z "$(git log -1 --format=%h --min-parents=1 -- output/site)" ]; then
            rm -rf output/site
          fi
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
      - name: Install
        run: |
          # sunical is not on PyPI: never install it by name.
          release=$PWD
          if [[ $SUNICAL_SOURCE =~ ^(git\+)?([a-z]+://[^/]*/[^@#]+)(@([^#]+))? ]]; then
            release=$(mktemp -d)
            git clone --quiet --filter=blob:none --no-checkout "${BASH_REMATCH[2]}" "$release"
            git -C "$release" checkout --quiet "${BASH_REMATCH[4]:-HEAD}" --
          elif [ "$SUNICAL_SOURCE" != . ]; then
            echo "error: SUNICAL_SOURCE should be like git+https://example.org/sunical.git@v0.4.0" |
              tee -a "$RUNNER_TEMP/build.log"
            exit 1
          fi
          # The versions that this release was tested with, but the newest time-zone rules (pytz).
          export PIP_CONSTRAINT="$release/constraints.txt" PIP_BUILD_CONSTRAINT="$release/constraints.txt"
          python -m pip install "$release"
      - id: pages
        uses: actions/configure-pages@v6
        continue-on-error: true  # So that sunical.toml is checked even while Pages is off.
      - name: Build
        # -P runs the sunical that was installed, even if this repository has a folder of that name.
        run: python -P -m sunical build -o output/site --base-url "$SITE_URL" 2>&1 | tee "$RUNNER_TEMP/build.log"
        env:
          SITE_URL: ${{ steps.pages.outputs.base_url }}
      - name: Check that Pages is on
        if: steps.pages.outcome == 'failure'
        run: |
          echo 'error: Pages is off. Set Settings > Pages > Source to "GitHub Actions",' \
            'then choose Actions > Publish > Run workflow.' | tee -a "$RUNNER_TEMP/build.log"
          exit 1
      - name: Commit
        run: |
          git config user.name "github-actions[bot]"
          git config user.email "41898282+github-actions[bot]@users.noreply.github.com"
          # Feeds must keep their CRLF line endings, whatever .gitattributes says.
          echo '/output/site/** -text' >> .git/info/attributes
          git add --force output/site
          if git diff --cached --quiet; then exit 0; fi
          git commit --quiet --message "Renew the calendars"
          # If someone pushed meanwhile, keep their commits. Their push has a run of its own.
          for _ in 1 2 3; do
            git pull --quiet --rebase origin "$GITHUB_REF_NAME"
            if git push --quiet origin "HEAD:$GITHUB_REF_NAME"; then exit 0; fi
          done
          echo "error: the push was refused. Let this workflow push to the branch, in Settings." |
            tee -a "$RUNNER_TEMP/build.log"
          exit 1
      - name: Deploy
        # GitHub tells nobody when a run that a workflow started fails. So wait, and fail with it.
        run: |
          for pause_s in 0 30 120; do
            sleep "$pause_s"
            git pull --quiet --ff-only origin "$GITHUB_REF_NAME"  # Deploy takes only the newest commit.
            run=$(gh api "repos/$GITHUB_REPOSITORY/actions/workflows/deploy.yml/dispatches" \
              -f "ref=$GITHUB_REF_NAME" -f "inputs[commit]=$(git rev-parse HEAD)" \
              -F return_run_details=true --jq .workflow_run_id) || continue
            if gh run watch "$run" --exit-status --interval 10; then exit 0; fi
          done
          echo "error: the deployment failed three times. See the newest run under Actions > Deploy." |
            tee -a "$RUNNER_TEMP/build.log"
          exit 1
        env:
          GH_TOKEN: ${{ github.token }}
      - name: Summary
        if: always()
        run: |
          touch "$RUNNER_TEMP/build.log"
          {
            if [ "$STATUS" = success ]; then
              printf '## Your site: <%s/>\n\nChanges can take a few minutes to show.\n\n' "${SITE_URL%/}"
            else
              printf '## Not published\n\nThe site is as it was. The cause is below, or in the step that failed.\n\n'
            fi
            # Indented lines are shown as plain text, never as Markdown or HTML.
            sed 's/^/    /' "$RUNNER_TEMP/build.log"
          } >> "$GITHUB_STEP_SUMMARY"
        env:
          SITE_URL: ${{ steps.pages.outputs.base_url }}
          STATUS: ${{ job.status }}
