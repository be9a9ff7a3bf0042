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
RUSTFLAGS="-C target-feature=+simd128 --remap-path-prefix=$root= --remap-path-prefix=${CARGO_HOME:-$HOME/.cargo}=" \
    cargo build --locked -p rasterchip-wasm --profile web --target wasm32-unknown-unknown --target-dir "$target"
npx tsc --outDir "$site"
cp "$target/wasm32-unknown-unknown/web/rasterchip_wasm.wasm" "$site/rasterchip.wasm"
cp page/* ../docs/images/portrait.jpg "$site"
cp ../preview/data/rasterchip-preview.svg "$site/icon.svg"
