#!/bin/sh
# A video and its sound, broadcast to a television: aerial.sh FILE [LOSS]
exec gst-launch-1.0 filesrc location="\"${1:?name a video with sound}\"" ! decodebin name=file \
    file. ! video/x-raw ! queue ! videoconvert ! analogenc ! rfmod name=transmitter ! \
    analogchannel loss="${2:-30}" ghosts=2:0.15 ! an5163k name=tv ! \
    queue max-size-buffers=4 ! crttube ! videoconvert ! autovideosink \
    file. ! audio/x-raw ! queue ! audioconvert ! audioresample ! transmitter.audio \
    tv.audio ! queue ! audioconvert ! audioresample ! autoaudiosink
