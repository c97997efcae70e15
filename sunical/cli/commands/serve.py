import click

from sunical.base import values
from sunical.base.findings import located
from sunical.cli.messages import tell


@click.command()
@click.option("--host", default="127.0.0.1", show_default=True, metavar="HOST",
              help="The address to listen on; 0.0.0.0 for all.")  # fmt: skip
@click.option("--port", default="8000", show_default=True, metavar="PORT",
              help="Or 0 for any free one.")  # fmt: skip
@click.option("--base-url", default="", envvar="SUNICAL_BASE_URL", metavar="URL",
              help="The address that visitors open, behind a proxy.")  # fmt: skip
def serve(host: str, port: str, base_url: str) -> None:
    """Run a web page on which anyone makes a calendar that never runs out.

    \b
    Examples:
      sunical serve
      sunical serve --port 8080 --base-url https://example.org/sun/
    """
    from sunical.web import create_app, server

    with located("--base-url"):
        app = create_app(base_url)
    with server.listen(host, values.integer(port, "the port", 0, 65535)) as listener:
        address, number = listener.getsockname()[:2]
        url = f"http://[{address}]:{number}/" if ":" in address else f"http://{address}:{number}/"
        public = f" as {base_url}" if base_url else ""
        server.run(app, listener, lambda: tell(f"Serving on {url}{public} (Ctrl-C stops it)"))
    tell("Stopped.")
