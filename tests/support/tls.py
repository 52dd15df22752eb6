"""An https front for a service on loopback, with a certificate that it signs itself."""

import select
import socket
import ssl
from contextlib import suppress
from datetime import UTC, datetime, timedelta
from socketserver import BaseRequestHandler, ThreadingTCPServer
from threading import Thread

from cryptography import x509
from cryptography.hazmat.primitives import hashes
from cryptography.hazmat.primitives import serialization as pem
from cryptography.hazmat.primitives.asymmetric import ec


def _context(folder):
    key, now = ec.generate_private_key(ec.SECP256R1()), datetime.now(UTC)
    name = x509.Name.from_rfc4514_string("CN=localhost")
    builder = x509.CertificateBuilder(name, name, key.public_key(), 1, now, now + timedelta(days=1))
    path = folder / "front.pem"
    path.write_bytes(
        key.private_bytes(pem.Encoding.PEM, pem.PrivateFormat.PKCS8, pem.NoEncryption())
        + builder.sign(key, hashes.SHA256()).public_bytes(pem.Encoding.PEM)
    )
    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.load_cert_chain(path)
    return context


class _Relay(BaseRequestHandler):
    def handle(self):
        front = self.server
        with (
            suppress(OSError),
            front.context.wrap_socket(self.request, server_side=True) as browser,
            socket.create_connection(("127.0.0.1", front.service_port)) as service,
        ):
            while True:
                source = select.select([browser, service], [], [])[0][0]
                if not (data := source.recv(2**16)):
                    return
                if source is browser:
                    service.sendall(data)
                else:
                    browser.sendall(front.alter(data))


class TlsFront(ThreadingTCPServer):
    """Set `service_port` before the first request. `alter` may change what the service sends."""

    daemon_threads = True

    def __init__(self, folder):
        super().__init__(("127.0.0.1", 0), _Relay)
        self.context, self.alter = _context(folder), bytes
        self.url = f"https://localhost:{self.server_address[1]}"
        Thread(target=self.serve_forever, args=[0.05], daemon=True).start()

    def __exit__(self, *_):
        self.shutdown()
        self.server_close()
