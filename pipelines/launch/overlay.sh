#!/bin/sh
# A time code on a viewfinder's on-screen input: overlay.sh
exec gst-launch-1.0 videotestsrc ! cxa2543r name=chip ! lcdpanel ! videoconvert ! autovideosink \
    videotestsrc pattern=black ! timeoverlay font-desc="Sans 40" ! videoconvert ! chip.osd
