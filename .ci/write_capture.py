"""Writes the capture that .ci/capture searches to standard output."""

import struct
import sys
from ipaddress import ip_address

FIN, SYN, RST, ACK = 1, 2, 4, 16
TCP, UDP = 6, 17

CLIENT, OTHER, SERVER = ("192.0.2.1", 40000), ("192.0.2.1", 40001), ("192.0.2.2", 80)
CLIENT_6, SERVER_6 = ("2001:db8::1", 40000), ("2001:db8::2", 80)


def frame(source, target, payload=b"", flags=ACK, protocol=TCP, vlan=False):
    addresses = ip_address(source[0]).packed + ip_address(target[0]).packed
    # Four bytes of options make the header six words long.
    header = struct.pack("!HH8xBB6x4B", source[1], target[1], 6 << 4, flags, 1, 1, 1, 1)
    body = header + payload
    if len(addresses) == 8:
        ip = struct.pack("!HBxH4xBB2x", 0x0800, 0x45, 20 + len(body), 64, protocol)
    else:
        ip = struct.pack("!HB3xHBB", 0x86DD, 0x60, len(body), protocol, 64)
    tag = struct.pack("!HH", 0x8100, 7) if vlan else b""
    return (bytes(12) + tag + ip + addresses + body).ljust(60, b"\0")


def record(data, left_out=0):
    kept = data[: len(data) - left_out]
    return struct.pack("<8xII", len(kept), len(data)) + kept


WHOLE = frame(CLIENT_6, SERVER_6, b"/etc/passwd", vlan=True)
RECORDS = [
    # 1-5: cut across two packets, with the other direction and another connection between.
    record(frame(CLIENT, SERVER, flags=SYN)),
    record(frame(CLIENT, SERVER, b"GET /etc/pa")),
    record(frame(SERVER, CLIENT, b"sswd")),
    record(frame(OTHER, SERVER, b"sswd")),
    record(frame(CLIENT, SERVER, b"sswd HTTP/1.1")),
    # 6-8: wildcards, cut across three packets, of which Ethernet pads the first.
    record(frame(SERVER, CLIENT, b"M")),
    record(frame(SERVER, CLIENT, b"Z\x90\x00")),
    record(frame(SERVER, CLIENT, b"PE")),
    # 9: IPv6 in a VLAN.
    record(WHOLE),
    # No match after this: in UDP, or across a FIN, a SYN, the other side's RST or missing bytes.
    record(frame(OTHER, SERVER, b"/etc/passwd", protocol=UDP)),
    record(frame(CLIENT, SERVER, b"/etc/", flags=FIN)),
    record(frame(CLIENT, SERVER, b"passwd /etc/")),
    record(frame(CLIENT, SERVER, b"passwd /etc/", flags=SYN)),
    record(frame(SERVER, CLIENT, flags=RST)),
    record(frame(CLIENT, SERVER, b"passwd")),
    record(frame(CLIENT, SERVER, b"/etc/missing"), left_out=7),
    record(frame(CLIENT, SERVER, b"passwd")),
    # Nor in frames that end at each byte of each header.
    *(record(WHOLE, left_out) for left_out in range(1, len(WHOLE))),
    *(record(frame(OTHER, SERVER), left_out) for left_out in range(1, 60)),
]

FILE_HEADER = struct.pack("<IHH8xII", 0xA1B2C3D4, 2, 4, 65535, 1)
sys.stdout.buffer.write(FILE_HEADER + b"".join(RECORDS))
