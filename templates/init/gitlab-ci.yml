# Builds the calendars and publishes them on GitLab Pages.
#
# A schedule cannot be set in this file. To renew the site each month, add one under
# Build > Pipeline schedules, with the pattern 17 4 2,9,16,23 * *.
publish:
  image: python:3.13
  variables:
{% if is_placeholder %}
    # REPLACE-ME: this must be the git URL of sunical's repository.
{% endif %}
    # To take a newer release, put its tag or commit after the @.
    SUNICAL_SOURCE: {{ source }}
  script:
    - |
{% filter indent(6, first=true) %}{% include "init/install.sh" %}{% endfilter %}
    - python -P -m sunical build -o public --base-url "$CI_PAGES_URL"
  pages: true
  artifacts:
    paths: [public]
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
