#!/bin/sh
# Colour bars after a decoder: scope.sh [waveform|vector|raster]
exec gst-launch-1.0 videotestsrc pattern=smpte75 ! analogenc ! cxa2543rdec ! \
    analogscope mode="${1:-vector}" ! videoconvert ! autovideosink
