"""What must hold before anything starts."""

import errno
import socket

from service.settings import Settings, is_loopback


class CannotStart(Exception):
    """Why the command gives up, in one line."""


def listen(settings: Settings, inherited_fd: int | None = None) -> socket.socket:
    """The API's listening socket: a new one, or the one that the supervisor holds."""
    if inherited_fd is not None:
        return socket.socket(fileno=inherited_fd)
    host, port = settings.host, settings.port
    if not (is_loopback(host) or settings.api_keys or settings.allow_anonymous):
        raise CannotStart(
            f"listening on {host} would let anyone in: set SOJOURN_API_KEYS, "
            "or pass --allow-anonymous."
        )
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise CannotStart(f"port {port} is taken: choose another with --port.") from None
        raise CannotStart(f"cannot listen on {host}, port {port}: {error.strerror}.") from None


def url_of(listener: socket.socket) -> str:
    """Where a caller finds this socket."""
    host, port = listener.getsockname()[:2]
    return f"http://[{host}]:{port}" if ":" in host else f"http://{host}:{port}"
