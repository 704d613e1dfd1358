"""A connection to a local server that a test can cut and mend."""

import contextlib
import socket
import threading


class Relay:
    def __init__(self, target):
        self._target, self._open, self._state = target, [], "whole"
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.port = self._listener.getsockname()[1]

    def __enter__(self):
        threading.Thread(target=self._accept, daemon=True).start()
        return self

    def __exit__(self, *_):
        self._open.append(self._listener)
        self.cut()

    def _accept(self):
        with contextlib.suppress(OSError):
            while near := self._listener.accept()[0]:
                if self._state == "cut":
                    near.close()
                    continue
                far = socket.create_connection(("127.0.0.1", self._target))
                self._open += [near, far]
                for ends in ((near, far), (far, near)):
                    threading.Thread(target=self._pass_on, args=ends, daemon=True).start()

    def _pass_on(self, source, sink):
        with contextlib.suppress(OSError):
            while data := source.recv(65536):
                if self._state == "whole":
                    sink.sendall(data)
            sink.shutdown(socket.SHUT_WR)

    def swallow(self):
        """What is sent is lost, and neither end can tell."""
        self._state = "swallowing"

    def cut(self):
        self._state = "cut"
        while self._open:
            with self._open.pop() as end, contextlib.suppress(OSError):
                end.shutdown(socket.SHUT_RDWR)

    def mend(self):
        self._state = "whole"
