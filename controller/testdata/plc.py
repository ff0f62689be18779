"""A plain PLC in pymodbus 3.0: plc.py FRAMING ENDPOINT REGISTERS DUMP.

REGISTERS is JSON, by wire address. After each write, DUMP gets the registers that are not zero.
"""

import json
import sys
from pathlib import Path

from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server import StartSerialServer, StartTcpServer
from pymodbus.transaction import ModbusRtuFramer, ModbusSocketFramer

framing, endpoint, registers, dump = sys.argv[1:]


class Block(ModbusSequentialDataBlock):
    def setValues(self, address: int, values: list[int]) -> None:
        super().setValues(address, values)
        Path(dump).write_text(json.dumps({at: value for at, value in enumerate(self.values) if value}))


start: dict[str, int] = json.loads(registers)
block = Block(0, [start.get(str(at), 0) for at in range(100)])
context = ModbusServerContext(slaves={1: ModbusSlaveContext(hr=block, zero_mode=True)}, single=False)
if framing == "modbus+rtu":
    StartSerialServer(context=context, framer=ModbusRtuFramer, port=endpoint, baudrate=19200)
else:
    host, port = endpoint.split(":")
    framer = ModbusSocketFramer if framing == "modbus" else ModbusRtuFramer
    StartTcpServer(context=context, framer=framer, address=(host, int(port)), allow_reuse_address=True)
