"""MAVSDK's importers of mission files, in this process and with no socket."""

import struct
from contextlib import contextmanager

from mavsdk import ComponentType, Configuration, Mavsdk
from mavsdk.plugins.mission_raw import MissionRaw

from tests.support.stack import eventually


def _heartbeat():
    """A MAVLink 2 packet from a PX4 quadrotor, without which MAVSDK has no system to attach its plugin to."""
    packet = bytes([9, 0, 0, 0, 1, 1, 0, 0, 0]) + struct.pack("<IBBBBB", 0, 2, 12, 0, 3, 3)
    check = 0xFFFF
    for byte in (*packet, 50):  # CRC-16/MCRF4XX, with the message's own extra byte.
        check ^= byte
        for _ in range(8):
            check = (check >> 1) ^ (0x8408 if check & 1 else 0)
    return b"\xfd" + packet + struct.pack("<H", check)


@contextmanager
def mission_importer():
    sdk = Mavsdk(Configuration.create_with_component_type(ComponentType.GROUND_STATION))
    sdk.add_any_connection("raw://")
    importer = MissionRaw(eventually(lambda: sdk.pass_received_raw_bytes(_heartbeat()) or sdk.get_systems())[0])
    yield importer
    importer.destroy()
    sdk.destroy()
