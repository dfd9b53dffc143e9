"""GVCP commands made from a script. Left to raw bytes, the fuzzer would seldom hit a register, a block or a key."""

import struct
from collections.abc import Callable

from gvsp_server.protocol import gvcp
from gvsp_server.protocol.bootstrap import Bootstrap, GvcpConfiguration, GvspConfiguration, PacketSizeFlag
from gvsp_server.protocol.gvcp import Code, Flag
from gvsp_server.sensor.sensor import Sensor
from tools.fuzz.rig import HARDWARE
from tools.fuzz.script import Script

MODEL = Sensor(HARDWARE).device
"""Has the registers of every device that is fuzzed."""
_HOST = int(HARDWARE.interface.address.ip) - 1
_MAC = bytes.fromhex(HARDWARE.identity.mac.replace(":", ""))
_REGISTERS = list(MODEL.registers)
_WRITABLE = [register for register in _REGISTERS if register.write]
_WORDS = (0, 1, 2, 3, 4, 6, 7 << 16 | 2, 1500, _HOST, 0x3FF0_0000, 0x7FF0_0000, 1 << 30, 1 << 31, 0xFFFF_FFFF)
_FEATURES = {node.name: at.address for node in MODEL.nodes if (at := getattr(node, "location", None))}


def _writes(**values: int) -> bytes:
    writes = tuple((_FEATURES.get(name) or Bootstrap[name], value) for name, value in values.items())
    return gvcp.WriteRegisters(writes).build()


_STREAM = _writes(PRIVILEGE=2, STREAM_DESTINATION=_HOST, STREAM_PORT=5001, AcquisitionStart=1)
_EVENTS = _writes(MESSAGE_DESTINATION=_HOST, MESSAGE_PORT=9, MESSAGE_TIMEOUT=1, MESSAGE_RETRIES=1)
_ACTIONS = _writes(ACTION_GROUP_KEY=0, ACTION_GROUP_MASK=0xFFFF_FFFF, TriggerMode=1, TriggerSource=1)
_ROUTINES = (
    _STREAM + _EVENTS + _ACTIONS,
    _STREAM + _EVENTS + _writes(TestEventGenerate=1) * 2,
    _STREAM,
    _writes(PRIVILEGE=6, SWITCHOVER_KEY=7, HEARTBEAT_TIMEOUT=0),
    _writes(PRIVILEGE=6),
    _writes(PRIVILEGE=7 << 16 | 1),
    _writes(PRIVILEGE=0, AcquisitionStart=1),
    _writes(AcquisitionStop=1, GVSP_CONFIGURATION=GvspConfiguration.EXTENDED_IDS, AcquisitionMode=1) + _STREAM,
    _writes(AcquisitionStop=1, STREAM_PACKET_SIZE=PacketSizeFlag.FIRE_TEST_PACKET | 576),
    _writes(GVCP_CONFIGURATION=sum(GvcpConfiguration) - GvcpConfiguration.HEARTBEAT_DISABLE, TestPendingAck=300),
)
"""What clients do to get somewhere."""


def command(script: Script) -> bytes:
    code, payload = script.choose(_MAKERS)(script)
    flags = script.choose((1, 0, Flag.EXTENDED_IDS | 1, Flag.SCHEDULED | 1, 0xFF))
    return gvcp.build_command(code, script.number(), payload, flags)


def _word(script: Script) -> int:
    word = script.choose((*_WORDS, None))
    return script.number(4) if word is None else word


def _routine(script: Script) -> tuple[int, bytes]:
    return Code.WRITEREG, script.choose(_ROUTINES)


def _write(script: Script) -> tuple[int, bytes]:
    register, values = script.choose(_WRITABLE), (_word(script), _word(script))
    if script.number() % 2:
        return Code.WRITEMEM, struct.pack(">3I", register.address, *values)[: 4 + register.size]
    writes = zip(range(register.address, register.address + register.size, 4), values, strict=False)
    return Code.WRITEREG, gvcp.WriteRegisters(tuple(writes)).build()


def _read(script: Script) -> tuple[int, bytes]:
    address, count = script.choose(_REGISTERS).address, script.choose((None, None, 4, 8, 0, 2, 536, 540))
    if count is None:
        return Code.READREG, struct.pack(">2I", address, address + 4)
    return Code.READMEM, gvcp.ReadMemory(address, count).build()


def _resend(script: Script) -> tuple[int, bytes]:
    block_id, first, last = script.choose((1, 2, 3, 4, 0, 999, 0xFFFF)), _word(script), _word(script)
    return Code.PACKETRESEND, struct.pack(">HHIIQ", 0, block_id, first, last, block_id)


def _action(script: Script) -> tuple[int, bytes]:
    return Code.ACTION, gvcp.ScheduledAction(0, 0, _word(script), _word(script) << 32 | script.number()).build()


def _force_ip(script: Script) -> tuple[int, bytes]:
    address, netmask = (script.choose((usual, 0)) or _word(script) for usual in (_HOST + 8, 0xFFFF_FF00))
    return Code.FORCEIP, struct.pack(">2x6s12xI12xI12xI", _MAC, address, netmask, _word(script))


def _any(script: Script) -> tuple[int, bytes]:
    return script.choose(list(Code)), script.take(script.number() % 16) * script.choose((1, 1, 4, 50))


_MAKERS: tuple[Callable[[Script], tuple[int, bytes]], ...] = (
    *(_routine, _routine, _write, _write, _write, _write),
    *(_read, _resend, _resend, _action, _force_ip, _any),
)
