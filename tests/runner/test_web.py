"""The guard of both web servers, as the server calls it."""

import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest
from starlette.responses import Response

from rollbook.runner.web import Guarded


def status_of(headers, listening="127.0.0.1", query=b""):
    async def send(message):
        sent.append(message)

    sent, pairs = [], [(name.encode(), value.encode()) for name, value in headers.items()]
    scope = {"type": "http", "path": "/graphql", "query_string": query, "headers": pairs}
    # In a thread, since a browser test may have left its own event loop running in this one.
    with ThreadPoolExecutor(1) as thread:
        thread.submit(asyncio.run, Guarded(Response(), listening)(scope, None, send)).result()
    return sent[0]["status"]


@pytest.mark.parametrize("host", ["127.0.0.1:3000", "localhost:8080", "LOCALHOST", "[::1]:3000"])
def test_the_own_page_and_programs_are_answered(host):
    assert status_of({"host": host}) == 200
    assert status_of({"host": host, "origin": f"http://{host}", "sec-fetch-site": "same-origin"}) == 200


@pytest.mark.parametrize(
    "host",
    ["", "other.example", "localhost.other.example", "a@localhost", "localhost:x", "localhost/x", "[", "192.0.2.1"],
)
def test_another_host_is_refused(host):
    assert status_of({"host": host, "origin": f"http://{host}"}) == 403


@pytest.mark.parametrize(
    "headers",
    [
        {"origin": "null"},
        {"origin": "http://localhost:1"},
        {"sec-fetch-site": "cross-site"},
        {"sec-fetch-site": "same-site"},
    ],
)
def test_another_page_is_refused(headers):
    assert status_of({"host": "localhost:3000", **headers}) == 403


def test_a_server_on_a_network_answers_under_a_number_but_takes_no_mutation_in_a_link():
    assert status_of({"host": "192.0.2.1:3000"}, "0.0.0.0") == 200
    assert status_of({"host": "other.example:3000"}, "0.0.0.0") == 403
    assert status_of({"host": "192.0.2.1:3000"}, "0.0.0.0", b"query=%6Dutation{}") == 403
