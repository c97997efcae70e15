# Builds the calendars and publishes them on GitLab Pages.
#
# A schedule cannot be set in this file. To renew the site each month, add one under
# Build > Pipeline schedules, with the pattern 17 4 2 * *.
publish:
  image: python:3.13
  variables:
{% if is_placeholder %}
    # REPLACE-ME: this must be the git URL of sunical's repository.
{% endif %}
    SUNICAL_SOURCE: {{ source }}
  script:
    # A fresh install brings the newest time-zone rules. sunical is not on PyPI:
    # never install it by name.
    - python -m pip install "$SUNICAL_SOURCE"
    - python -m sunical build -o public --base-url "$CI_PAGES_URL"
  pages: true
  artifacts:
    paths: [public]
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
