#!/bin/sh
# Builds what meson installs: build.sh CARGO SOURCES OUTPUT PLUGIN PROGRAM...
set -eu
cargo=$1 sources=$2 output=$3 plugin=$4
shift 4
target=${CARGO_TARGET_DIR:-$output/target}
# shellcheck disable=SC2046 # Each package is two words.
"$cargo" build --release --locked --manifest-path "$sources/Cargo.toml" --target-dir "$target" \
    $(printf ' -p %s' gst-plugin-rasterchip "$@")
for file in "$plugin" "$@"; do
    cp -p "$target/release/$file" "$output"
done
"$output/rasterchip" share "$output"
