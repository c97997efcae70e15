"""The web server: a page that builds a calendar's URL, and the feeds and tables behind it.

`app` is the WSGI application, for any server: `gunicorn sunical.web:app`.
"""

import os

from sunical.web.application import create_app

__all__ = ["app", "create_app"]

app = create_app(os.environ.get("SUNICAL_BASE_URL", ""))
