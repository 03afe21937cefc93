#!/usr/bin/env bash
# Makes the pictures in docs/images again. On Debian it needs: xvfb xdotool imagemagick libgl1-mesa-dri libxkbcommon-x11-0.
set -euo pipefail
cd "$(dirname "$0")/.."
cargo build --release

home=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null; rm -rf "$home"' EXIT
Xvfb -displayfd 3 -screen 0 1440x900x24 3>"$home/display" 2>/dev/null &
sleep 2
DISPLAY=":$(cat "$home/display")"
export DISPLAY
unset WAYLAND_DISPLAY
XDG_DATA_HOME="$home" "${CARGO_TARGET_DIR:-target}/release/kneepoint" &
window=$(xdotool search --sync --onlyvisible --name Kneepoint)
# The first window fits itself to the screen, with room for a desktop's bars.
sleep 2
xdotool windowmove "$window" 0 0 windowsize "$window" 1440 900 windowfocus "$window" sleep 2

find_and_run() {
    xdotool key ctrl+k sleep 0.6 type "$1"
    xdotool sleep 0.6 key Return sleep 1
}
click() { xdotool mousemove "$1" "$2" sleep 0.4 click 1 sleep 1; }
picture() {
    xdotool mousemove 720 12 sleep 6
    import -window root -strip "docs/images/$1.png"
}

find_and_run "view dark"
picture window
click 820 62 # The worst failure
picture failures
click 900 97 # The notice that it is on show
find_and_run "simulate the plan"
picture simulation
find_and_run "european backbone"
xdotool key ctrl+2
picture tuning
xdotool key ctrl+4 sleep 10
picture purchases
find_and_run "made-up week"
picture timeline
find_and_run "view light"
find_and_run "learn knee"
click 1240 290 # A prediction
click 1090 425 # Show me
picture lesson
