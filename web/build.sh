#!/usr/bin/env bash
# Writes the site into a folder: build.sh FOLDER
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
# shellcheck source=packaging/toolchain.sh
. "$root/packaging/toolchain.sh"
mkdir -p "$1"
site=$(cd "$1" && pwd) target=$root/target/web
cd "$root/web"

use_target wasm32-unknown-unknown
module() {
    RUSTFLAGS="-C target-feature=+$1 --remap-path-prefix=$root= --remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=" \
        cargo build --locked -p rasterchip-wasm --profile web --target wasm32-unknown-unknown --target-dir "$target/$1"
    install -m 644 "$target/$1/wasm32-unknown-unknown/web/rasterchip_wasm.wasm" "$site/$1.wasm"
}
# A browser takes the faster module if it can. Each is compiled on one core, so they are built side by side.
module simd128 &
module relaxed-simd
wait $!
node bundle.js "$site"
