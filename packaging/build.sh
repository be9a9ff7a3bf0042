#!/bin/sh
# Builds what meson installs: build.sh CARGO SOURCES OUTPUT FILE...
set -eu
cargo=$1 sources=$2 output=$3
shift 3
# This is for meson. CMake would put the library that it builds for cargo there too.
unset DESTDIR
target=${CARGO_TARGET_DIR:-$output/target}
suffix=so
[ "$(uname)" = Darwin ] && suffix=dylib

# The package that makes a file, and cargo's name for the file. `rasterchip share` writes the rest.
origin() {
    case $1 in
    libgstrasterchip.*) echo "gst-plugin-rasterchip $1" ;;
    libgstrasterchipgl.*) echo "gst-plugin-rasterchip-gl $1" ;;
    rasterchip.so) echo "rasterchip-frei0r librasterchip_frei0r.$suffix" ;;
    rasterchip.ofx) echo "rasterchip-openfx librasterchip_openfx.$suffix" ;;
    obs-rasterchip.so) echo "rasterchip-obs librasterchip_obs.$suffix" ;;
    rasterchip | rasterchip-preview) echo "$1 $1" ;;
    esac
}

# shellcheck disable=SC2046 # Each package is two words.
"$cargo" build --release --locked --manifest-path "$sources/Cargo.toml" --target-dir "$target" \
    $(for file; do origin "$file"; done | sed 's/ .*//; s/^/-p /')
for file; do
    built=$(origin "$file")
    [ -z "$built" ] || cp -p "$target/release/${built#* }" "$output/$file"
done
"$output/rasterchip" share "$output"
