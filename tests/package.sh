#!/usr/bin/env bash
# Installs a package with apt, uses each plugin from where its host looks, and removes the package.
# It has to run as root in a mount namespace of its own, where the system's folders are overlaid.
set -euo pipefail
[[ $(readlink /proc/self/ns/mnt) != "$(readlink /proc/$PPID/ns/mnt)" ]] ||
    { echo "usage: unshare --mount $0 PACKAGE" >&2 && exit 2; }
package=$(realpath "$1")
work=$(mktemp -d)
trap 'umount --lazy "$work" && rmdir "$work"' EXIT
trap 'echo "The package fails at: $BASH_COMMAND" >&2' ERR
mount -t tmpfs scratch "$work"
for folder in usr var etc; do
    mkdir "$work/$folder"{,-work}
    mount -t overlay system -o "lowerdir=/$folder,upperdir=$work/$folder,workdir=$work/$folder-work" "/$folder"
done
cd "$work"
unset GST_PLUGIN_PATH FREI0R_PATH OFX_PLUGIN_PATH
export PATH=/usr/sbin:/usr/bin:/sbin:/bin GST_REGISTRY=$work/registry.bin DEBIAN_FRONTEND=noninteractive

cp "$package" rasterchip.deb
apt-get install -y --no-install-recommends ./rasterchip.deb
rasterchip doctor | tee doctor.txt >&2
[[ $(grep -cE '^ok +(Plugin|Frei0r|OBS|OpenFX) +/(usr|lib)/' doctor.txt) == 4 ]]
gst-launch-1.0 -q videotestsrc num-buffers=1 ! rasterchipbin ! fakesink
gst-inspect-1.0 glcrttube >/dev/null
card() { ffmpeg -v error -f lavfi -i testsrc=d=0.1 -vf "$1" -pix_fmt rgba -f md5 -; }
filtered=$(card frei0r=rasterchip:an5163k)
[[ $filtered != "$(card null)" ]]
ls /usr/share/{kdenlive/effects/rasterchip.xml,shotcut/qml/filters/rasterchip/{meta.qml,ui.qml,parameters.js}} \
    /usr/share/{applications/rasterchip-preview.desktop,rasterchip/presets/an5163k-cable.toml}

apt-get purge -y rasterchip
[[ ! -e /usr/bin/rasterchip && ! -e /usr/OFX/Plugins/rasterchip.ofx.bundle ]]
