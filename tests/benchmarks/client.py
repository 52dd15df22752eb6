"""Requests as plain bytes, which leaves the cores to the server."""

import asyncio
import time
from dataclasses import dataclass
from urllib.parse import urlsplit

_MOST_SECONDS = 300


@dataclass(frozen=True)
class Reply:
    status: int
    head: str
    text: str
    seconds: float  # Since the burst began.

    def header(self, name):
        lines = (line.partition(": ") for line in self.head.split("\r\n"))
        return next(value for found, _, value in lines if found.lower() == name)


def request(path, cookies, body=None):
    lines = [
        f"{'GET' if body is None else 'POST'} {path} HTTP/1.1",
        "Host: 127.0.0.1",
        "Connection: close",
        "Accept-Language: uk",
        "Sec-Fetch-Dest: document",
        "Cookie: " + "; ".join(f"{name}={cookie.value}" for name, cookie in cookies.items()),
        "Content-Type: application/x-www-form-urlencoded",
        f"Content-Length: {len(body or '')}",
    ]
    return "\r\n".join([*lines, "", body or ""]).encode()


def at_once(service, requests):
    """Each on a connection of its own."""
    port = urlsplit(service.url).port

    async def send(message):
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        writer.write(message)
        head, _, text = (await reader.read()).decode().partition("\r\n\r\n")
        writer.close()
        return Reply(int(head[9:12] or 0), head, text, time.perf_counter() - start)

    async def send_all():
        return await asyncio.wait_for(asyncio.gather(*map(send, requests)), _MOST_SECONDS)

    start = time.perf_counter()
    return asyncio.run(send_all())
