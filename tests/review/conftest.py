"""A review page on a port of its own."""

import threading
from contextlib import ExitStack

import pytest

from rollbook.review.desk import Desk
from rollbook.review.server import server_for
from rollbook.runner.web import LOOPBACK, listen


@pytest.fixture
def serve():
    """`serve(root)` gives the address of the project's page, with its token."""
    with ExitStack() as stack:

        def start(root):
            listener = stack.enter_context(listen(0))
            server = server_for(Desk(root, by="Tester"), "secret")
            thread = threading.Thread(target=server.run, args=([listener],))
            thread.start()
            stack.callback(thread.join)
            stack.callback(setattr, server, "should_exit", True)
            return f"http://{LOOPBACK}:{listener.getsockname()[1]}/?token=secret"

        yield start
