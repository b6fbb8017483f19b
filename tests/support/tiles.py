"""Small MBTiles files."""

import sqlite3
import struct
import zlib


def png(grey):
    def chunk(kind, data):
        return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))

    parts = (b"IHDR", struct.pack(">IIBBBBB", 1, 1, 8, 0, 0, 0, 0)), (b"IDAT", zlib.compress(bytes([0, grey])))
    return b"\x89PNG\r\n\x1a\n" + b"".join(chunk(*part) for part in (*parts, (b"IEND", b"")))


def mbtiles(tiles, script="", **metadata):
    """`tiles` are (zoom, column, row from the south, data). `script` then alters the database."""
    database = sqlite3.connect(":memory:")
    database.execute("CREATE TABLE tiles (zoom_level, tile_column, tile_row, tile_data)")
    database.execute("CREATE TABLE metadata (name, value)")
    database.executemany("INSERT INTO tiles VALUES (?, ?, ?, ?)", tiles)
    database.executemany("INSERT INTO metadata VALUES (?, ?)", metadata.items())
    database.executescript(script)
    return database.serialize()
