"""Whom the review page's server answers."""

import http.client
import json
from urllib.parse import urlsplit

from rollbook.project.decisions import load_decisions


def test_only_its_own_page_is_answered(site, serve):
    site.edit("0.36\n", "3.6\n")
    own = urlsplit(serve(site.root)).netloc

    def ask(path, body=None, **headers):
        connection = http.client.HTTPConnection(own)
        connection.request("GET" if body is None else "POST", path, body, headers)
        response = connection.getresponse()
        return response.status, response.read()

    [item] = json.loads(ask("/queue?token=secret")[1])["items"]
    answer = json.dumps({"items": [[item["id"], item["version"]]], "value": "accept", "reason": "Weighed."})
    refused = [
        ask("/"),
        ask("/decide?token=guess", answer),
        ask("/decide?token=secret", answer, Host="catalogs.example"),
        ask("/decide?token=secret", answer, Origin="http://catalogs.example"),
        ask("/decide?token=secret", answer, Origin="null"),
    ]
    assert [status for status, _ in refused] == [403] * 5
    assert [ask("/decide?token=secret", body)[0] for body in ("{", "[]", '{"items": 1}')] == [400] * 3
    assert ask("/picture?token=secret&page=1&document=../warehouse/rollbook.duckdb") == (200, b'{"picture":null}')
    assert load_decisions(site.project.raw) == ()
    assert ask("/decide?token=secret", answer, Origin=f"http://{own}")[0] == 200
    assert [decision.value for decision in load_decisions(site.project.raw)] == [3.6]
