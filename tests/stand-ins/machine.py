"""Stands in for MicroPython's pins and clock, and prints what a program sends as a capture.

An I2C chip follows ABSENT and READY_AFTER, as the stand-in for i2ctransfer does.
"""

import os
import time

now_us = 0
outputs = []


def sleep_us(us):
    global now_us
    now_us += us


def sleep_ms(ms):
    if outputs:
        sleep_us(1000 * ms)
    else:
        print("sleep", ms / 1000)


time.sleep_us, time.sleep_ms = sleep_us, sleep_ms


class Pin:
    OUT = 1

    def __init__(self, number, mode=None, value=None):
        self.code = f"p{number}"
        if mode == Pin.OUT:
            outputs.append((self, value))
        if len(outputs) == 3:
            print("$timescale 1 ns $end")
            for pin, _ in outputs:
                print(f"$var wire 1 {pin.code} {pin.code} $end")
            print("$enddefinitions $end")
            for pin, level in outputs:
                pin.value(level)

    def value(self, level):
        print(f"#{1000 * now_us} {level}{self.code}")


class SoftI2C:
    def __init__(self, scl, sda, freq):
        self.reads = 0

    def writeto(self, address, data):
        if "ABSENT" in os.environ:
            raise OSError(19)
        print(
            f"i2ctransfer -y 1 w{len(data)}@{address:#x}",
            *(f"{it:#04x}" for it in data),
        )
        return len(data)

    def readfrom(self, address, count):
        self.reads += 1
        return bytes([0x84 if self.reads >= int(os.environ["READY_AFTER"]) else 0x80])
