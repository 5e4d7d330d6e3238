"""Fetches a published file from a daemon, knowing nothing of crumbnet but proto/crumbnet.proto.

    protoc --proto_path=proto --python_out=. proto/crumbnet.proto
    PYTHONPATH=. python3 examples/udp/fetch.py 127.0.0.1 6363 /docs/a.txt > a.txt

It asks for one segment at a time, and wants the name in its canonical spelling.
"""

import hashlib
import random
import socket
import sys

import crumbnet_pb2 as wire

TRIES = 10


def receive(link):
    """Returns the next whole Packet."""
    partial = {}
    while True:
        packet = wire.Packet.FromString(link.recv(8800))
        if not packet.HasField("fragment"):
            return packet
        piece = packet.fragment
        pieces = partial.setdefault(piece.id, {})
        pieces[piece.index] = piece.payload
        if len(pieces) == piece.count:
            return wire.Packet.FromString(b"".join(pieces[i] for i in range(piece.count)))


def request(link, name, must_be_fresh=False):
    """Returns the content of the Data of this name."""
    for _ in range(TRIES):
        nonce = random.randrange(-(2**31), 2**31)
        interest = wire.Interest(name=name, nonce=nonce, must_be_fresh=must_be_fresh)
        link.send(wire.Packet(interest=interest).SerializeToString())
        try:
            while True:
                packet = receive(link)
                if packet.data.name == name:
                    return packet.data.content
                if packet.nack.interest.name == name:
                    sys.exit(f"{name}: {wire.Nack.Reason.Name(packet.nack.reason)}")
        except socket.timeout:
            pass
    sys.exit(f"{name}: no answer")


def main(host, port, name):
    link = socket.socket(socket.AF_INET6 if ":" in host else socket.AF_INET, socket.SOCK_DGRAM)
    link.settimeout(1)
    link.connect((host, int(port)))
    manifest = wire.Manifest.FromString(request(link, f"{name}/32=manifest", must_be_fresh=True))
    info = wire.FileInfo.FromString(manifest.info)
    count = -(-info.size_bytes // info.segment_bytes)
    content = b"".join(request(link, f"{name}/v={info.version}/seg={n}") for n in range(count))
    if info.name != name or hashlib.sha256(content).digest() != info.sha256:
        sys.exit(f"{name}: corrupt")
    sys.stdout.buffer.write(content)


if __name__ == "__main__":
    main(*sys.argv[1:])
