#!/bin/sh
# The timing of ten fields, as bus messages: timing.sh
exec gst-launch-1.0 -m videotestsrc num-buffers=5 ! cxa2543r post-messages=true ! fakesink
