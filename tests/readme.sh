#!/usr/bin/env bash
# Runs every command in the README, in a copy of the project, and checks each way to install.
# With --prepare, it only builds the dependencies for a later run.
# Nothing is installed outside a temporary folder, but apt needs root.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$root/target}/readme CARGO_INSTALL_ROOT=$work/cargo
export GST_REGISTRY=$work/registry.bin GTK_A11Y=none GSK_RENDERER=cairo
# What is checked here is the same at any level, and the models keep theirs.
export CARGO_PROFILE_RELEASE_OPT_LEVEL=0
unset DISPLAY WAYLAND_DISPLAY GST_PLUGIN_PATH

unoptimised=(--config profile.release.package.rasterchip-models.opt-level=0)
# Unoptimised, a tape takes nearly as long to settle as a render waits for a frame.
quick_demo=profile.demo.package.rasterchip-models.opt-level=1
if [[ ${1:-} == --prepare ]]; then
    cd "$root"
    # The command and the app give their shared crates different features.
    for app in rasterchip rasterchip-preview; do
        cargo build -q --release --locked "${unoptimised[@]}" -p rasterchip -p gst-plugin-rasterchip -p "$app"
    done
    cargo build -q --profile demo --locked --config "$quick_demo" --no-default-features -p rasterchip -p gst-plugin-rasterchip
    exit
fi

mkdir "$work"/{project,.cargo}
# In several units, the models compile on every core. Cargo finds this from any folder below it.
config=$work/.cargo/config.toml
printf '%s\n' profile.release.package.rasterchip-models.codegen-units=16 "$quick_demo" >"$config"
export TMPDIR=$work
cd "$work/project"
tar -C "$root" --exclude=./{target,build,.git,fuzz,web/node_modules} -c . | tar -x
git init -q && git add . && git -c user.name=test -c user.email=test@example.invalid commit -qm test
ffmpeg -v error -f lavfi -i smptebars=d=0.5 -f lavfi -i sine=d=0.5 clip.mp4
head -c 9000000 <(hacktv -o file:- -t int16 -m ntsc -s 13500000 test:colourbars 2>/dev/null) >ntsc.s16
echo 'i2cset -y 1 0x45 0x00 0x10' >capture.txt

as_root=()
((EUID == 0)) || as_root=(sudo)
sudo() { "$@"; }
apt() { command "${as_root[@]}" env -u TMPDIR unshare --mount "$root/tests/package.sh" "$PWD/$2"; }

# An app has passed if it is still running some seconds after its window has opened.
in_window() {
    # shellcheck disable=SC2016 # The inner shell expands these.
    xvfb-run -a sh -c '$1 & timeout 900 xdotool search --sync --onlyvisible --name "^rasterchip$" windowfocus --sync &&
        sleep 3 && xdotool key ctrl+q && wait $!' sh "$1 --test-card"
}

# The page has passed if its module comes from the server. It is built in the project itself, where the tests have built it already.
serves() {
    local port
    port=$(python3 -c 'import socket; s = socket.create_server(("127.0.0.1", 0)); print(s.getsockname()[1])')
    # shellcheck disable=SC2086 # The command is several words.
    PORT=$port env -C "$root" -u CARGO_PROFILE_RELEASE_OPT_LEVEL $1 &
    until curl -fs --noproxy '*' -o module.wasm "http://127.0.0.1:$port/simd128.wasm"; do
        kill -0 $!
        sleep 1
    done
    kill $!
    [[ $(head -c 4 module.wasm | tail -c 3) == asm ]]
}

use() {
    PATH=$root/tests/stand-ins:$1/bin:$PATH
    GST_PLUGIN_PATH=$(dirname "$(find "$1" -name libgstrasterchip.so)")
    export GST_PLUGIN_PATH FREI0R_PATH=$1/lib/frei0r-1
}

check_install() (
    use "$1"
    cd "$(mktemp -d)"
    [[ $(command -v rasterchip) == "$1/bin/rasterchip" ]]
    rasterchip render "$work/project/clip.mp4" -o out.png
    test -s out.png
    [[ ${2:-} == command-only ]] && return
    gst-launch-1.0 -q videotestsrc ! rasterchipbin ! autovideosink
    test -s screen.rgb
    gst-inspect-1.0 glcrttube >/dev/null
    ls "$1"/share/{man/man1/rasterchip-render.1*,rasterchip/presets/an5163k-cable.toml} \
        "$1"/share/{bash-completion/completions,zsh/site-functions,fish/vendor_completions.d,applications}/*
)

while read -r -u 3 line; do
    echo "README: $line" >&2
    line=${line%% #*}
    case $line in
    "./run test"*) ;; # CI has run it already.
    "./run web"*) serves "$line" ;;
    "./run preview"* | rasterchip-preview*) in_window "$line" ;;
    *"meson install"*) DESTDIR=$work/meson eval "$line" && use "$work/meson/usr" ;;
    *) eval "$line" ;;
    esac >/dev/null
done 3< <(
    sed -n '/^```sh$/,/^```$/{/^```/d;/./p}' README.md
    # These are in the table of ways in, and need the installed programs.
    # shellcheck disable=SC2016 # The backticks are Markdown's.
    sed -nE 's/^\|.*`((rasterchip|gst-launch-1.0|ffmpeg) [^`]*)` \|$/\1/p' README.md
)

check_install "$work/meson/usr"
check_install "$work/cargo" command-only
cargo install --locked --config "$config" "${unoptimised[@]}" --git "file://$PWD" --root "$work/git" rasterchip
check_install "$work/git" command-only
