{% macro value(name) %}${{ "{{" }} {{ name }} {{ "}}" }}{% endmacro %}
{% if commits %}
# Builds the calendars, commits them to {{ output }}/, and runs deploy.yml.
{% else %}
# Builds the calendars and publishes them. The site is too large to commit, so push a change
# each January and July: Pages is reported to ignore a second deployment of the same commit.
{% endif %}
# In the repository, set Settings > Pages > Source to "GitHub Actions".
name: Publish

env:
{% if is_placeholder %}
  # REPLACE-ME: this must be the git URL of sunical's repository.
{% endif %}
{% if is_template %}
  # "." is the sunical in this repository. To take a newer release, put its git URL and its tag or
  # commit between the quotes, like this: git+https://github.com/OWNER/sunical@v0.4.0
{% else %}
  # To take a newer release, put its tag or commit after the @.
{% endif %}
  SUNICAL_SOURCE: {{ source }}

on:
  push:{{ "  # A push by this workflow starts no run, so runs cannot loop." if commits else "" }}
  workflow_dispatch:
  workflow_call:  # From monthly.yml.

permissions:
{% if commits %}
  actions: write
  checks: read  # For `gh run watch`.
  contents: write
  pages: read
{% else %}
  contents: read
  id-token: write
  pages: write
{% endif %}

defaults:
  run:
    shell: bash

jobs:
  publish:
    if: github.event_name == 'schedule' || github.ref_name == github.event.repository.default_branch
    runs-on: ubuntu-latest
    concurrency: publish
{% if not commits %}
    environment:
      name: github-pages
      url: {{ value("steps.deploy.outputs.page_url") }}
{% endif %}
    steps:
      - uses: actions/checkout@v7
{% if commits %}
        with:
          ref: {{ value("github.ref_name") }}  # The newest commit, even if this run had to wait.
{% endif %}
{% if is_template %}
          fetch-depth: 0
      - name: Remove the template's own site
        # A new copy comes with the template's site, in its first and only commit.
        run: |
          if [ -z "$(git log -1 --format=%h --min-parents=1 -- {{ output }})" ]; then
            rm -rf {{ output }}
          fi
{% endif %}
      - uses: actions/setup-python@v7
        with:
          python-version: "3.13"
{% set to_summary = ' |\n    tee -a "$RUNNER_TEMP/build.log"' %}
      - name: Install
        run: |
{% filter indent(10, first=true) %}{% include "init/install.sh" %}{% endfilter %}
      - id: pages
        uses: actions/configure-pages@v6
        continue-on-error: true  # So that sunical.toml is checked even while Pages is off.
      - name: Build
        # -P runs the sunical that was installed, even if this repository has a folder of that name.
        run: python -P -m sunical build -o {{ output }} --base-url "$SITE_URL" 2>&1 | tee "$RUNNER_TEMP/build.log"
        env:
          SITE_URL: {{ value("steps.pages.outputs.base_url") }}
      - name: Check that Pages is on
        if: steps.pages.outcome == 'failure'
        run: |
          echo 'error: Pages is off. Set Settings > Pages > Source to "GitHub Actions",' \
            'then choose Actions > Publish > Run workflow.' | tee -a "$RUNNER_TEMP/build.log"
          exit 1
{% if commits %}
      - name: Commit
        run: |
          git config user.name "github-actions[bot]"
          git config user.email "41898282+github-actions[bot]@users.noreply.github.com"
          # Feeds must keep their CRLF line endings, whatever .gitattributes says.
          echo '/{{ output }}/** -text' >> .git/info/attributes
          git add --force {{ output }}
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
          GH_TOKEN: {{ value("github.token") }}
{% else %}
      - uses: actions/upload-pages-artifact@v5
        with:
          path: {{ output }}
      - id: deploy
        uses: actions/deploy-pages@v5
{% endif %}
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
          SITE_URL: {{ value("steps.pages.outputs.base_url") }}
          STATUS: {{ value("job.status") }}
