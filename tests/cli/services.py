"""What the command writes to: nats-server, SeaweedFS's S3 and a webhook, all on 127.0.0.1."""

import asyncio
import json
import socket
import threading
import time
from contextlib import suppress
from http.client import HTTPConnection
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from socketserver import ThreadingTCPServer
from typing import NamedTuple
from urllib.parse import quote
from xml.etree import ElementTree

import nats

from cli.helpers import parse
from support.programs import HOST, find_program, free_ports, start_service
from support.waiting import PATIENCE


class Service:
    """Runs `arguments` in `folder`, until `is_ready`."""

    def start(self):
        log, env = self.folder / "output", {"HOME": str(self.folder)}
        self.process = start_service(self.arguments, log, self.is_ready, cwd=self.folder, env=env)

    def kill(self):
        self.process.kill()
        self.process.wait()

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.kill()


class Relay(ThreadingTCPServer):
    """Stands in front of a port on this host, and edits what passes."""

    daemon_threads = True

    def __init__(self, port, edit, edit_request=bytes):
        def pump(source, sink, edit):
            with suppress(OSError):
                while piece := source.recv(65536):
                    sink.sendall(edit(piece))
                sink.shutdown(socket.SHUT_RDWR)

        def handle(client, *_):
            with socket.create_connection((HOST, port)) as far:
                request = (client, far, edit_request)
                threading.Thread(target=pump, args=request, daemon=True).start()
                pump(far, client, edit)

        super().__init__((HOST, 0), handle)
        threading.Thread(target=self.serve_forever, daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()


class Broker(Service):
    SUBJECT = "audit.entries"

    def __init__(self, folder):
        self.folder, (self.port,) = folder, free_ports(1)
        program = find_program("nats-server", "nats", "setup-services")
        self.arguments = [program, "-js", "-sd", folder, "-a", HOST, "-p", str(self.port)]
        self.url = f"nats://{HOST}:{self.port}/{self.SUBJECT}"

    def is_ready(self):
        return "Server is ready" in (self.folder / "output").read_text()

    def _ask(self, question):
        async def ask():
            client = await nats.connect(f"nats://{HOST}:{self.port}", allow_reconnect=False)
            try:
                return await question(client.jetstream(timeout=PATIENCE))
            finally:
                await client.close()

        return asyncio.run(ask())

    def add_stream(self, **config):
        self._ask(lambda jetstream: jetstream.add_stream(**config))

    def entries(self, stream="AUDIT_ENTRIES"):
        """All that the stream holds, in its order."""

        async def read(jetstream):
            count = (await jetstream.stream_info(stream)).state.messages
            reader = await jetstream.pull_subscribe(self.SUBJECT, stream=stream)
            messages = []
            while len(messages) < count:
                batch = await reader.fetch(min(500, count - len(messages)), timeout=PATIENCE)
                for message in batch:
                    await message.ack()
                messages += batch
            return messages

        messages = self._ask(read)
        entries = [parse(message.data) for message in messages]
        assert [each.headers["Nats-Msg-Id"] for each in messages] == [e["id"] for e in entries]
        return entries


class S3(Service):
    """One bucket. The command signs its requests; the tests' own need no key."""

    BUCKET = "audit"

    def __init__(self, folder):
        program, ports = find_program("weed", "seaweedfs", "setup-services"), free_ports(8)
        parts = ["s3", "master", "volume", "filer"]
        names = [f"{part}.{port}" for part in parts for port in ["port", "port.grpc"]]
        key = {"accessKey": "archiver", "secretKey": "not-a-secret"}
        identities = [
            {"name": "archiver", "credentials": [key], "actions": ["Read", "List", "Write"]},
            {"name": "anonymous", "actions": ["Admin"]},
        ]
        (folder / "s3.json").write_text(json.dumps({"identities": identities}))
        options = dict(zip(names, ports, strict=True)) | {
            "dir": folder,
            "ip": HOST,
            "ip.bind": HOST,
            "master.telemetry": "false",
            "master.peers": "none",
            "master.volumeSizeLimitMB": 64,
            "volume.max": 32,
            "volume.minFreeSpace": 0,
            "filer": "true",
            "filer.localSocket": "filer.sock",
            "s3": "true",
            "s3.ip.bind": HOST,
            "s3.port.iceberg": 0,
            "s3.localSocket": "s3.sock",
            "s3.config": "s3.json",
        }
        self.arguments = [program, "server", *(f"-{k}={v}" for k, v in options.items())]
        self.folder, self.port = folder, ports[0]
        self.sockets = [f"/tmp/seaweedfs-{p}-grpc-{options[f'{p}.port.grpc']}.sock" for p in parts]
        # With all of these set, the command asks no other host for anything.
        self.env = {
            "AWS_ENDPOINT": f"http://{HOST}:{self.port}",
            "AWS_ALLOW_HTTP": "true",
            "AWS_ACCESS_KEY_ID": key["accessKey"],
            "AWS_SECRET_ACCESS_KEY": key["secretKey"],
        }

    def kill(self):
        super().kill()
        for file in self.sockets:  # No option moves them.
            Path(file).unlink(missing_ok=True)

    def request(self, method, path="", body=None):
        connection = HTTPConnection(HOST, self.port, timeout=PATIENCE)
        try:
            connection.request(method, f"/{self.BUCKET}{path}", body)
            response = connection.getresponse()
            return response.status, response.read()
        finally:
            connection.close()

    def is_ready(self):
        self.request("PUT")
        return self.request("PUT", "/ready", b"x" * 4096)[0] == 200

    def download(self, prefix, folder):
        status, listing = self.request("GET", f"?list-type=2&prefix={prefix}/")
        assert status == 200, listing
        for key in ElementTree.fromstring(listing).iterfind("{*}Contents/{*}Key"):
            status, contents = self.request("GET", "/" + quote(key.text))
            assert status == 200, contents
            file = folder / key.text.removeprefix(f"{prefix}/")
            file.parent.mkdir(parents=True, exist_ok=True)
            file.write_bytes(contents)


class Request(NamedTuple):
    method: str
    path: str
    headers: dict
    body: bytes
    arrived: float

    @property
    def entries(self):
        return parse(self.body)["entries"]


class Webhook(ThreadingHTTPServer):
    """`answer` gives each request's status, or None to hang up."""

    def __init__(self):
        super().__init__((HOST, 0), _Handler)
        self.url = f"http://{HOST}:{self.server_port}/hook"
        self.answer = lambda request: 204
        self.requests, self.accepted = [], []
        threading.Thread(target=self.serve_forever, args=[0.01]).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()

    def entries(self):
        return [entry for request in self.accepted for entry in request.entries]


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        length = int(self.headers.get("content-length", 0))
        body = self.rfile.read(length)
        if len(body) < length:  # The sender was killed.
            return
        headers = {name.lower(): value for name, value in self.headers.items()}
        request = Request(self.command, self.path, headers, body, time.time())
        self.server.requests.append(request)
        if (status := self.server.answer(request)) is None:
            return
        if status < 300:
            self.server.accepted.append(request)
        self.send_response(status)
        self.send_header("location", "/elsewhere")
        self.send_header("content-length", "0")
        self.end_headers()

    do_GET = do_POST

    def log_message(self, *_):
        pass
