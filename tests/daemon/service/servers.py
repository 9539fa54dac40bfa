"""A mail server and a webhook on this machine, for notices to go to."""

import asyncio
import email
import email.policy
import json
import socket
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer

from aiosmtpd.smtp import SMTP, AuthResult


class Webhook:
    """Answers with `status`, and keeps what it accepted as (path, title, message)."""

    def __init__(self):
        self.status, self.received, hook = 200, [], self

        class Handler(BaseHTTPRequestHandler):
            def do_POST(self):
                sent = json.loads(self.rfile.read(int(self.headers["Content-Length"])))
                if hook.status == 200:
                    hook.received.append((self.path, sent["title"], sent["message"]))
                self.send_response(hook.status)
                self.end_headers()

            def log_message(self, *_):
                pass

        self._server = HTTPServer(("127.0.0.1", 0), Handler)
        self.url = f"json://127.0.0.1:{self._server.server_port}"
        threading.Thread(target=self._server.serve_forever, args=(0.02,), daemon=True).start()

    def titles(self):
        return [title for _, title, _ in self.received]

    def close(self):
        self._server.shutdown()
        self._server.server_close()


class MailServer:
    """It is down until it is started. Keeps each mail as (recipients, message), and refuses those in `dead`."""

    def __init__(self):
        self._socket = socket.socket()  # bound and not yet listening, so that nobody else takes the port meanwhile
        self._socket.bind(("127.0.0.1", 0))
        self.host, self._loop = f"127.0.0.1:{self._socket.getsockname()[1]}", None
        self.url = f"mailto://{self.host}?from=roster@example.org"
        self.received, self.senders, self.dead, self.password = [], [], set(), None

    def start(self, password=None, **options):
        """With a `password`, the user `roster` must log in. `options` are aiosmtpd's."""
        self.password, self._loop = password, asyncio.new_event_loop()
        login = {"authenticator": self._check, "auth_required": True, "auth_require_tls": False} if password else {}
        options = {"hostname": "mail.example.org", "enable_SMTPUTF8": True, "loop": self._loop} | login | options
        listening = self._loop.create_server(lambda: SMTP(self, **options), sock=self._socket)
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)
        self._thread.start()  # the browser's tests have a loop of their own in this thread
        self._server = asyncio.run_coroutine_threadsafe(listening, self._loop).result(120)
        return self

    def recipients(self):
        return [address for addresses, _ in self.received for address in addresses]

    def subjects(self, address):
        return [message["Subject"] for addresses, message in self.received if address in addresses]

    def _check(self, _server, _session, _envelope, _mechanism, given):
        if (given.login, given.password) == (b"roster", self.password.encode()):
            return AuthResult(success=True)
        return AuthResult(success=False, handled=False, message=f"535 5.7.8 {given.password.decode()} is wrong")

    async def handle_RCPT(self, _server, _session, envelope, address, _options):
        if address in self.dead:
            return "550 5.1.1 No such user"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    async def handle_DATA(self, _server, _session, envelope):
        message = email.message_from_bytes(envelope.content, policy=email.policy.default)
        self.received.append((envelope.rcpt_tos, message))
        self.senders.append(envelope.mail_from)
        return "250 OK"

    async def _stop(self):
        self._server.close()
        sessions = asyncio.all_tasks() - {asyncio.current_task()}
        for session in sessions:
            session.cancel()
        await asyncio.gather(*sessions, return_exceptions=True)

    def close(self):
        if self._loop:
            asyncio.run_coroutine_threadsafe(self._stop(), self._loop).result(120)
            self._loop.call_soon_threadsafe(self._loop.stop)
            self._thread.join()
            self._loop.close()
        self._socket.close()
