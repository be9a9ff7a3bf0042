#!/bin/sh
# Shows what rtp-send.sh sends to an address of this machine: rtp-receive.sh ADDRESS [PORT]
exec gst-launch-1.0 udpsrc address="${1:?name the address to listen on}" port="${2:-5004}" \
    caps=application/x-rtp,media=video,clock-rate=90000,encoding-name=H264 ! \
    rtpjitterbuffer ! rtph264depay ! decodebin ! videoconvert ! autovideosink
