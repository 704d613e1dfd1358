"""What the server makes of Voilà's routes."""

import asyncio
import socket

from tornado import httpserver, netutil, web, websocket

from hmwidgets.app.voila_parts import _without_delay


class TellsItsDelay(websocket.WebSocketHandler):
    async def open(self):
        connection = self.ws_connection.stream.socket
        await self.write_message(str(bool(connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY))))


def test_a_kernels_messages_are_not_held_back():
    async def answers():
        routes = [("/usual", TellsItsDelay), ("/ours", _without_delay(TellsItsDelay))]
        server, [listener] = (
            httpserver.HTTPServer(web.Application(routes)),
            netutil.bind_sockets(0, "127.0.0.1"),
        )
        server.add_socket(listener)
        found = []
        for path, _ in routes:
            client = await websocket.websocket_connect(f"ws://127.0.0.1:{listener.getsockname()[1]}{path}")
            found.append(await client.read_message())
            client.close()
        server.stop()
        return found

    assert asyncio.run(answers()) == ["False", "True"]
