#!/bin/sh
# Raw samples of NTSC on a television: capture.sh FILE [FORMAT] [RATE]
exec gst-launch-1.0 filesrc location="\"${1:?name a capture}\"" blocksize=262144 ! \
    analogparse format="${2:-s16le}" rate="${3:-13500000}" ! \
    an5163k ! queue max-size-buffers=2 ! crttube ! videoconvert ! autovideosink
