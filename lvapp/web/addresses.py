"""What a terminal says of a server that has started: its addresses, and a QR code for the room."""

import io
import ipaddress
import socket
import sys

import psutil
import segno

_VIRTUAL = ("docker", "br-", "veth", "virbr", "vmnet", "vbox", "vethernet", "tun", "utun", "wg")
_BLACK_AND_WHITE, _PLAIN = "\033[97;40m", "\033[0m"


def invitation(host: str, port: int) -> str:
    everywhere = ipaddress.ip_address(host).is_unspecified
    hosts = (own_addresses() or ["127.0.0.1"]) if everywhere else [host]
    first, *others = (f"http://{f'[{one}]' if ':' in one else one}:{port}/" for one in hosts)
    lines = [f"The explorer is at {first} (Ctrl+C stops it)"]
    if not ipaddress.ip_address(hosts[0]).is_loopback:
        lines += [f"On this computer's other networks it is {' or '.join(others)}"] * bool(others)
        lines.append(_qr_code(first))
    elif everywhere:
        lines.append(
            "This computer is on no network. Join one or start a hotspot, and start again."
        )
    return "\n".join(lines)


def own_addresses() -> list[str]:
    """Those that a room is most likely to reach come first. Finding them sends nothing."""
    up = {name for name, state in psutil.net_if_stats().items() if state.isup}
    found = [
        (name.lower().startswith(_VIRTUAL), ip.is_link_local, name[0] not in "wW", str(ip))
        for name, addresses in psutil.net_if_addrs().items()
        for one in addresses
        if name in up and one.family == socket.AF_INET
        if not (ip := ipaddress.ip_address(one.address)).is_loopback
    ]
    return [address for *_, address in sorted(found)]


def _qr_code(address: str) -> str:
    """In half blocks, or in coloured spaces for a console that has none."""
    try:
        compact = bool("▀▄█".encode(sys.stdout.encoding or "ascii"))
    except UnicodeEncodeError:
        compact = False
    segno.make_qr(address, error="l").terminal(text := io.StringIO(), compact=compact)
    line = f"{_BLACK_AND_WHITE}{{}}{_PLAIN}" if sys.stdout.isatty() else "{}"
    return "\n".join(map(line.format, text.getvalue().splitlines()))
