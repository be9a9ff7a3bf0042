#!/bin/sh
# A video on a picture tube: file.sh FILE
exec gst-launch-1.0 filesrc location="\"${1:?name a video}\"" ! decodebin ! videoconvert ! \
    cxa2150aq ! queue max-size-buffers=2 ! crttube ! videoconvert ! autovideosink
