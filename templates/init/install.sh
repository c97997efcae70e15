{# Both hosts' install step. It fetches the release first, since that holds the list of versions. #}
# sunical is not on PyPI: never install it by name.
release=$PWD
if [[ $SUNICAL_SOURCE =~ ^(git\+)?([a-z]+://[^/]*/[^@#]+)(@([^#]+))? ]]; then
  release=$(mktemp -d)
  git clone --quiet --filter=blob:none --no-checkout "${BASH_REMATCH[2]}" "$release"
  git -C "$release" checkout --quiet "${BASH_REMATCH[4]:-HEAD}" --
elif [ "$SUNICAL_SOURCE" != . ]; then
  echo "error: SUNICAL_SOURCE should be like git+https://example.org/sunical.git@v0.4.0"{{ to_summary|default("") }}
  exit 1
fi
# The versions that this release was tested with, but the newest time-zone rules (pytz).
export PIP_CONSTRAINT="$release/constraints.txt" PIP_BUILD_CONSTRAINT="$release/constraints.txt"
python -m pip install "$release"
