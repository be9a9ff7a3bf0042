#!/usr/bin/env bash
# Builds a package for this Debian or Ubuntu release, in the current folder. Arguments go to `meson setup`.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
tree=$work/debian/rasterchip
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}
umask 022

meson setup "$work/build" "$root" --prefix /usr --libdir "lib/$(dpkg-architecture -qDEB_HOST_MULTIARCH)" "$@"
DESTDIR=$tree meson install -C "$work/build" --quiet
binaries=("$tree"/usr/bin/* "$tree"/usr/lib/{*/gstreamer-1.0,*/obs-plugins,frei0r-1}/* "$tree"/usr/OFX/Plugins/*/Contents/*/*)
strip --strip-unneeded "${binaries[@]}"
gzip -9n "$tree"/usr/share/man/man1/*
obs="obs-rasterchip.so calls libobs, and so falls under /usr/share/common-licenses/GPL-2 or any later version."
install -Dm644 <(printf '%s\nAll else is under either of these licences.\n\n' "$obs" && cat "$root"/LICENSE-{MIT,APACHE}) \
    "$tree/usr/share/doc/rasterchip/copyright"

touch "$work/debian/control"
libraries=$(cd "$work" && dpkg-shlibdeps -O "${binaries[@]}")
mkdir "$tree/DEBIAN"
cat >"$tree/DEBIAN/control" <<END
Package: rasterchip
Version: $("$tree/usr/bin/rasterchip" --version | cut -d ' ' -f 2)
Architecture: $(dpkg --print-architecture)
Maintainer: The rasterchip developers
Installed-Size: $(du -sk "$tree/usr" | cut -f 1)
Section: video
Priority: optional
Depends: ${libraries#*=}, ffmpeg (>= 7:5.1), gstreamer1.0-plugins-base, gstreamer1.0-plugins-good
Recommends: gstreamer1.0-tools, gstreamer1.0-gl, gstreamer1.0-libav, gstreamer1.0-plugins-bad, gstreamer1.0-plugins-ugly, gstreamer1.0-x
Description: analog video chips as GStreamer elements
 Signal models of viewfinder and television chips, and of their LCD panels
 and picture tubes, with a command that renders files through them, and
 filters for FFmpeg, mpv, Kdenlive, Shotcut, OBS Studio and OpenFX hosts.
END
dpkg-deb --root-owner-group --build "$tree" "$work" >/dev/null
mv -v "$work"/rasterchip_*.deb .
