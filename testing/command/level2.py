"""Takes an uncompressed Level II file apart and puts it together again, by the ICDs."""

import bz2
import struct

FRAME = 2432
BODY = 28


class Radial(bytearray):
    """A message 1 or 31, with its 12-byte prefix. Offsets count from the body."""

    def get(self, form, at):
        return struct.unpack_from(">" + form, self, BODY + at)[0]

    def put(self, form, at, *values):
        struct.pack_into(">" + form, self, BODY + at, *values)

    @property
    def cut(self):
        return self.get("B", 22) if self[15] == 31 else self.get("H", 16)

    @property
    def azimuth(self):
        return self.get("f", 12)

    def blocks(self):
        starts = [self.get("I", 32 + 4 * i) for i in range(self.get("H", 30))]
        ends = [*starts[1:], len(self) - BODY]
        parts = [self[BODY + a : BODY + b] for a, b in zip(starts, ends, strict=True)]
        return {part[:4].decode(): part for part in parts}

    def set_blocks(self, blocks, header_size=72):
        self[BODY + 32 :] = bytes(header_size - 32)
        self.put("H", 30, len(blocks))
        for index, block in enumerate(blocks.values()):
            self.put("I", 32 + 4 * index, len(self) - BODY)
            self += block + bytes(len(block) % 2)
        self.put("H", 18, len(self) - BODY)
        struct.pack_into(">H", self, 12, (len(self) - 12) // 2)

    def edit(self, name, form, at, *values):
        """Changes a block, if the radial has it."""
        blocks = self.blocks()
        if name in blocks:
            struct.pack_into(">" + form, blocks[name], at, *values)
            self.set_blocks(blocks)

    def set_gates(self, name, codes, bits=8):
        """`codes` is a list, or one code for every gate."""
        blocks = self.blocks()
        if name in blocks:
            head = blocks[name][:28]
            if isinstance(codes, int):
                codes = [codes] * struct.unpack_from(">H", head, 8)[0]
            struct.pack_into(">H", head, 8, len(codes))
            head[19] = bits
            blocks[name] = head + struct.pack(f">{len(codes)}{'B' if bits == 8 else 'H'}", *codes)
            self.set_blocks(blocks)


def message(kind, halfwords=1208, body=b""):
    """A frame of any type but 31."""
    header = struct.pack(">HBBHHIHH", halfwords, 8, kind, 0, 19850, 0, 1, 1)
    return (bytes(12) + header + body).ljust(FRAME, b"\0")


def record(content, sign=1):
    packed = bz2.compress(content, 1)
    return struct.pack(">i", sign * len(packed)) + packed


def dbz(value):
    return round(2 * value + 66)


class Volume:
    def __init__(self, content):
        at = 24 + 134 * FRAME
        self.header, self.metadata, self.radials = content[:24], content[24:at], []
        while at < len(content):
            halfwords, kind = struct.unpack_from(">HxB", content, at + 12)
            end = at + (12 + 2 * halfwords if kind == 31 else FRAME)
            self.radials.append(Radial(content[at:end]))
            at = end

    def cut(self, *numbers):
        return [radial for radial in self.radials if radial.cut in numbers]

    def plain(self):
        return self.header + self.metadata + b"".join(self.radials)

    def records(self):
        runs = [self.radials[i : i + 120] for i in range(0, len(self.radials), 120)]
        return [record(self.metadata), *(record(b"".join(run)) for run in runs)]

    def packed(self):
        return self.header + b"".join(self.records())

    def chunks(self):
        first, *rest = self.records()
        return [self.header + first, *rest]
