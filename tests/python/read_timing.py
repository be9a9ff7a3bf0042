"""Prints, as JSON, the timing meta of each field after stock converters."""

import json

import gi

gi.require_version("Gst", "1.0")
from gi.repository import Gst

Gst.init(None)
pipeline = Gst.parse_launch(
    "videotestsrc num-buffers=2 ! cxa2543r ! videoconvert ! videoscale"
    " ! video/x-raw,format=RGB,width=320,height=240 ! appsink name=sink sync=false"
)
pipeline.set_state(Gst.State.PLAYING)
fields = []
while sample := pipeline.get_by_name("sink").emit("pull-sample"):
    buffer = sample.get_buffer()
    timing = buffer.get_custom_meta("RasterchipTimingMeta").get_structure()
    names = ["field", "odd", "locked", "line-hz", "clocks-per-line"]
    field = {name: timing.get_value(name) for name in names}
    _, lines = timing.get_array("source-lines")
    field["source-lines"] = [lines.get_nth(row) for row in range(lines.n_values)]
    fields.append(field)
pipeline.set_state(Gst.State.NULL)
print(json.dumps(fields))
