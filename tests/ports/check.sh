#!/usr/bin/env bash
# Builds the frei0r and OpenFX plugins for aarch64 Linux and for Windows, runs the kernels' tests on
# NEON, and compares each port's pictures with those of this x86-64 machine.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
# shellcheck source=packaging/toolchain.sh
. "$root/packaging/toolchain.sh"
ports=$root/target/ports
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

ARM=aarch64-unknown-linux-gnu WINDOWS=x86_64-pc-windows-gnu
QEMU="qemu-aarch64 -L /usr/aarch64-linux-gnu"
# The vector paths may differ by a code here and there, which is far above this.
LEAST_DB=50
export CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_RUNNER=$QEMU
export WINEPREFIX=$ports/wine WINEDEBUG=-all

# Runs cargo for a target.
cargo_for() (
    target=$1 command=$2
    shift 2
    use_target "$target"
    cargo "$command" "${std[@]}" --release --locked --manifest-path "$root/Cargo.toml" --target-dir "$ports" --target "$target" "$@"
)

for target in x86_64-unknown-linux-gnu $ARM $WINDOWS; do
    cargo_for "$target" build -p rasterchip-frei0r -p rasterchip-openfx
done
cargo_for $ARM test -p rasterchip-models --no-default-features --lib dsp::

cc -Wall -Werror "$root/tests/ports/picture.c" -ldl -o native
aarch64-linux-gnu-gcc "$root/tests/ports/picture.c" -ldl -o arm
x86_64-w64-mingw32-gcc "$root/tests/ports/picture.c" -o windows.exe
x86_64-w64-mingw32-gcc -shared "$root/tests/ports/random.c" -ladvapi32 -o bcryptprimitives.dll

for device in "cxa2543r none" "cxa3272r none" "cxa3503r none" "cxa2150aq snes" "an5163k vhs,aerial"; do
    # shellcheck disable=SC2086 # The device and the emulator are several words.
    {
        ./native "$ports"/x86_64-unknown-linux-gnu/release/librasterchip_{frei0r,openfx}.so $device native.pam
        $QEMU ./arm "$ports/$ARM"/release/librasterchip_{frei0r,openfx}.so $device aarch64.pam
        wine windows.exe "$ports/$WINDOWS"/release/rasterchip_{frei0r,openfx}.dll $device Windows.pam
    }
    for port in aarch64 Windows; do
        if cmp -s native.pam $port.pam; then
            echo "$device: $port gives the same bytes"
            continue
        fi
        db=$(compare -metric PSNR native.pam $port.pam null: 2>&1 | cut -d ' ' -f 1) || true
        echo "$device: $port is within $db dB"
        ((${db%.*} >= LEAST_DB))
    done
done
echo "The plugins are in $ports/$ARM/release and $ports/$WINDOWS/release"
