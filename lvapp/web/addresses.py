"""The message that a server prints when it starts: its addresses, and a QR code for a class."""

import io
import ipaddress
import re
import socket
import sys

import psutil
import segno

_VIRTUAL = re.compile(
    r"^(br|tun|tap|utun|wg|zt|ppp|cni|lx[cd])|docker|podman|veth|virbr|virtual|vm(net|ware)|vbox"
    r"|vpn|tailscale|zerotier|wireguard",
    re.IGNORECASE,
)
"""The names of bridges, virtual machines' networks and VPNs."""
_WIRELESS, _WIRED = re.compile("wl|wi-?fi", re.IGNORECASE), re.compile("en|eth", re.IGNORECASE)
_BLACK_AND_WHITE, _PLAIN = "\033[97;40m", "\033[0m"


def invitation(host: str, port: int) -> str:
    """Return the start-up message for a server that listens at this host and port."""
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
    """Return this computer's IPv4 addresses, starting with those a class can most likely reach.

    Finding them sends nothing over the network.
    """
    states, found = psutil.net_if_stats(), []
    for name, addresses in psutil.net_if_addrs().items():
        if not (state := states.get(name)) or not state.isup:
            continue
        # A tunnel has no hardware address, whatever it is called.
        hardware = any(a.family == psutil.AF_LINK and a.address.strip("0:-") for a in addresses)
        virtual = bool(_VIRTUAL.search(name)) or not hardware or "pointopoint" in state.flags
        kind = 0 if _WIRELESS.match(name) else 1 if _WIRED.match(name) else 2
        ips = [ipaddress.ip_address(a.address) for a in addresses if a.family == socket.AF_INET]
        found += [(virtual, ip.is_link_local, kind, str(ip)) for ip in ips if not ip.is_loopback]
    return [address for *_, address in sorted(found)]


def _qr_code(address: str) -> str:
    """Return a QR code in half blocks, or in coloured spaces if the console lacks those."""
    try:
        compact = bool("▀▄█".encode(sys.stdout.encoding or "ascii"))
    except UnicodeEncodeError:
        compact = False
    segno.make_qr(address, error="l").terminal(text := io.StringIO(), compact=compact)
    line = f"{_BLACK_AND_WHITE}{{}}{_PLAIN}" if sys.stdout.isatty() else "{}"
    return "\n".join(map(line.format, text.getvalue().splitlines()))
