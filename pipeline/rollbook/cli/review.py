"""`rollbook review`."""

import secrets
import sys
import webbrowser
import zlib
from contextlib import suppress

import click

from rollbook.model.errors import RollbookError
from rollbook.project.folder import Project

_PRIVATE_PORTS = range(49152, 65536)


@click.command()
@click.option(
    "--port",
    type=click.IntRange(0, 65535),
    default=0,
    help="By default, one that is free.",
)
@click.option("--by", metavar="NAME", help="Who decides. The default is your login name.")
@click.option("--no-browser", is_flag=True, help="Only print the address.")
@click.option("--skip-unreadable", is_flag=True, help="Leave out files that cannot be read, as refresh does.")
@click.pass_obj
def review(project: Project, port: int, by: str | None, no_browser: bool, skip_unreadable: bool) -> None:
    """Clear the open findings and conflicts in a browser, and publish.

    It builds the draft, and serves a page to this machine alone. Each answer is written to raw/decisions.toml at once.
    """
    if project.at not in (None, "draft"):
        raise click.UsageError("review works on the draft. Leave out --at.")
    from rollbook.review.desk import Desk
    from rollbook.review.server import server_for
    from rollbook.runner.web import LOOPBACK, listen

    # A browser keeps unsaved typing and the language by port, so a project asks for the same one each time.
    usual = _PRIVATE_PORTS[zlib.crc32(bytes(project.root.resolve())) % len(_PRIVATE_PORTS)]
    try:
        listener = listen(port or usual)
    except RollbookError:
        listener = listen(port)
    with listener:
        click.echo("Building the draft…", err=True)
        desk, token = Desk(project.root, by=by, skip_unreadable=skip_unreadable), secrets.token_urlsafe(24)
        address = f"http://{LOOPBACK}:{listener.getsockname()[1]}/?token={token}"
        click.echo(f"Review at {address}\nCtrl+C stops it.")
        if sys.stdout.isatty() and not no_browser:
            webbrowser.open(address)
        with suppress(KeyboardInterrupt):
            server_for(desk, token).run([listener])
