"""Runs a module as a script, but refuses every socket address outside loopback.

Without an explicit host, Dask learns its address by connecting a socket to a public one.
"""

import runpy
import socket
import sys


def loopback_only(event, arguments):
    if event in ("socket.connect", "socket.bind", "socket.sendto"):
        sock, address = arguments
        if sock.family != socket.AF_UNIX and address[0] not in ("127.0.0.1", "::1"):
            print(f"OUTSIDE LOOPBACK: {event} {address}", file=sys.stderr, flush=True)
            raise RuntimeError(f"{event} {address}")


if __name__ == "__main__":
    sys.addaudithook(loopback_only)
    del sys.argv[0]
    runpy.run_module(sys.argv[0], run_name="__main__", alter_sys=True)
