"""The server's base URL, as its visitors and their calendar apps see it."""

import ipaddress
import re
from urllib.parse import quote, urlsplit

from flask import current_app, request

from sunical.base.findings import InputError, show

_HOST = r"([a-z0-9_-]+(\.[a-z0-9_-]+)*\.?|\[[0-9a-f:.]+\])(:\d{1,5})?"
_BASE_URL = re.compile(rf"https?://{_HOST}(/[\w.~%+-]+)*/?", re.ASCII | re.IGNORECASE)
# RFC 6761, 6762 and 8375, and the suffixes that home routers and offices use unofficially.
_PRIVATE_NAME = re.compile(
    r"[^.]*|.*\.(localhost|local|test|invalid|internal|home\.arpa|lan|home|corp|localdomain)"
)


def parse_base_url(text: str) -> str:
    """Check a base URL, and return it with a trailing slash."""
    try:
        is_valid = _BASE_URL.fullmatch(text) and urlsplit(text).port != 0
    except ValueError:  # An invalid port or IPv6 address.
        is_valid = False
    if not is_valid:
        raise InputError(
            f"cannot use {show(text)} as the server's address. Write the one that visitors open, "
            "in ASCII and with no query, such as https://example.org/sun/."
        )
    return text.removesuffix("/") + "/"


def given_base_url() -> str:
    """The configured base URL, or "". Publicly cached replies may use no other."""
    return str(current_app.config["BASE_URL"])


def visitors_base_url() -> str:
    """The configured base URL, or else the request's. Forwarding headers are never trusted."""
    as_asked = f"{request.scheme}://{request.host}{quote(request.root_path)}"
    return given_base_url() or parse_base_url(as_asked)


def root_path() -> str:
    """The prefix of links between the server's pages."""
    return urlsplit(given_base_url()).path or "./"


def is_public(url: str) -> bool:
    """Whether Google's and Outlook's servers could reach the URL, judged by its host alone."""
    host = (urlsplit(url).hostname or "").removesuffix(".")
    try:
        return ipaddress.ip_address(host).is_global
    except ValueError:
        return not _PRIVATE_NAME.fullmatch(host)
