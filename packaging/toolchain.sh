# shellcheck shell=bash
# Finds a Rust toolchain for another target. This file is sourced, with `root` set to the project.

# rustup's own toolchain serves where it has the target, or can add it. Otherwise conda-forge's
# goes into target/toolchain, and onto PATH. That has no Windows target, whose standard library is
# then built from its source: `std` holds cargo's arguments for that.
use_target() {
    std=()
    [[ -d $(rustc --print target-libdir --target "$1") ]] && return
    rustup target add "$1" 2>/dev/null && return
    local folder=$root/target/toolchain version=1.94.0 part=rust-std-$1
    if [[ $1 == *windows* ]]; then
        part=rust-src
        # shellcheck disable=SC2034 # The caller uses it.
        std=(-Zbuild-std)
        export RUSTC_BOOTSTRAP=1
    fi
    if ! compgen -G "$folder/conda-meta/$part-$version-*" >/dev/null; then
        command -v micromamba >/dev/null ||
            { echo "This needs Rust's $1 target: install rustup or micromamba" >&2 && return 1; }
        local verb=create
        [[ -d $folder ]] && verb=install
        micromamba "$verb" -y -q -p "$folder" -c conda-forge "rust=$version" "$part=$version" >&2
    fi
    # Only Rust is taken from it, and not the C compiler that comes with that.
    mkdir -p "$folder/rust-bin"
    ln -sf "$folder"/bin/{cargo,rustc,rustdoc} "$folder/rust-bin"
    PATH=$folder/rust-bin:$PATH
    export CARGO_TARGET_X86_64_UNKNOWN_LINUX_GNU_LINKER=cc
}
