#!/bin/sh
# A camera on a viewfinder, sent to rtp-receive.sh: rtp-send.sh HOST [PORT]
exec gst-launch-1.0 v4l2src ! decodebin ! rasterchipbin ! video/x-raw,format=I420,width=640,height=480 ! \
    x264enc tune=zerolatency speed-preset=ultrafast bitrate=6000 key-int-max=30 ! \
    rtph264pay config-interval=-1 ! udpsink host="${1:?name the host to send to}" port="${2:-5004}"
