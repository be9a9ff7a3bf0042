#!/usr/bin/python3
"""Sets registers, reads a decoder's planes into NumPy, and reads the timing meta."""

import gi
import numpy as np

gi.require_version("Gst", "1.0")
from gi.repository import Gst


def last_sample(line: str, registers: str) -> Gst.Sample:
    """Runs colour bars through a line whose first element is a chip or a stage."""
    pipeline = Gst.parse_launch(
        f"videotestsrc num-buffers=4 pattern=smpte100 ! analogenc ! {line} ! appsink name=sink"
    )
    pipeline.get_by_name("chip").set_property("registers", registers)
    pipeline.set_state(Gst.State.PLAYING)
    samples = list(iter(lambda: pipeline.get_by_name("sink").emit("pull-sample"), None))
    pipeline.set_state(Gst.State.NULL)
    return samples[-2]


def main() -> None:
    Gst.init(None)
    for registers in ["11=80", "11=00"]:  # COLOR at its centre, and at its least
        buffer = last_sample("cxa2543rdec name=chip", registers).get_buffer()
        volts = np.frombuffer(buffer.extract_dup(0, buffer.get_size()), np.float32)
        red, _green, blue, _sync = volts.reshape(4, -1)
        print(f"{registers}: red and blue are {np.abs(red - blue).mean():.2f} V apart")

    buffer = last_sample("cxa2543r name=chip", "").get_buffer()
    timing = buffer.get_custom_meta("RasterchipTimingMeta").get_structure()
    print(f"{timing.get_value('line-hz'):.0f} Hz, locked: {timing.get_value('locked')}")


if __name__ == "__main__":
    main()
