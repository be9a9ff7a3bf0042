#!/bin/sh
# A camera on a viewfinder: camera.sh [DEVICE]
exec gst-launch-1.0 v4l2src ! decodebin ! rasterchipbin device="${1:-cxa2543r}" ! autovideosink
