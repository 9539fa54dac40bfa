"""Another system, which calls the API with a token."""

import httpx

from tests.daemon.web.visitor import NO_TLS


class Program(httpx.Client):
    def __init__(self, url, issued=None):
        headers = {"Authorization": f"Bearer {issued.secret}"} if issued else {}
        super().__init__(base_url=f"{url}/api/v1", headers=headers, timeout=120, trust_env=False, verify=NO_TLS)
        self.issued = issued

    def read(self, path, **query):
        """`first` and `last` are `from` and `to`."""
        names = {"first": "from", "last": "to"}
        answer = self.get(path, params={names.get(name, name): str(value) for name, value in query.items()})
        assert answer.status_code == 200, answer.text
        return answer.json()

    def tell(self, *events, **query):
        return self.post("/events", json=events if events[1:] else events[0], params=query)


def failure(answer, status):
    """The message of a failure, which must have that status and the one shape."""
    assert (answer.status_code, answer.headers["content-type"]) == (status, "application/json"), answer.text
    error = answer.json()
    assert set(error) == {"status", "code", "message", "faults"} and error["status"] == status
    assert error["faults"] and all(set(fault) == {"place", "message"} for fault in error["faults"])
    return error["message"]
