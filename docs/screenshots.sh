#!/usr/bin/env bash
# Makes the pictures in docs/images again. On Debian it needs: xvfb xdotool imagemagick libgl1-mesa-dri libxkbcommon-x11-0.
# Set KNEEPOINT to the absolute path of a built program to skip the build.
set -euo pipefail
cd "$(dirname "$0")/.."
if [ -z "${KNEEPOINT:-}" ]; then
    cargo build --release
    KNEEPOINT="${CARGO_TARGET_DIR:-target}/release/kneepoint"
fi

home=$(mktemp -d)
trap 'kill $(jobs -p) 2>/dev/null; rm -rf "$home"' EXIT
Xvfb -displayfd 3 -noreset -screen 0 1440x900x24 3>"$home/display" 2>/dev/null &
sleep 2
DISPLAY=":$(cat "$home/display")"
export DISPLAY
unset WAYLAND_DISPLAY

find_and_run() {
    xdotool key ctrl+k sleep 0.6 type "$1"
    xdotool sleep 0.6 key Return sleep 1
}
# Replaces the window by a new one, which has no unsaved edits to ask about.
start() {
    if [ -n "${program:-}" ]; then
        kill "$program"
        wait "$program" || true
    fi
    XDG_DATA_HOME=$(mktemp -d -p "$home") "$KNEEPOINT" "$@" &
    program=$!
    sleep 1
    window=$(xdotool search --sync --onlyvisible --name Kneepoint)
    # The first window fits itself to the screen, with room for a desktop's bars.
    sleep 2
    xdotool windowmove "$window" 0 0 windowsize "$window" 1440 900 windowfocus "$window" sleep 2
    find_and_run "view dark"
}
click() { xdotool mousemove "$1" "$2" sleep 0.4 click 1 sleep 1; }
# Replaces the text of the field that has the keyboard.
enter() {
    xdotool sleep 2 key ctrl+a sleep 1 type "$1"
    xdotool sleep 0.6 key Return sleep 3
}
# Further arguments go to ImageMagick.
capture() { import -window root "${@:2}" +repage -strip "docs/images/$1.png"; }
picture() {
    xdotool mousemove 720 12 sleep 6
    capture "$@"
}

# The README and the tour
start
picture window
click 820 62 # The worst failure
picture failures

start
find_and_run "simulate the plan"
picture simulation

start
find_and_run "proposals"
click 1180 258 # The first
# From its route onto St. Louis.
xdotool mousemove 249 296 sleep 0.5 mousedown 1 sleep 0.5 mousemove 310 270 sleep 0.5 mousemove 369 252 sleep 0.5 mouseup 1
picture review -crop 1440x516+0+0

# Plan from your own data
for table in links counters; do
    "$KNEEPOINT" convert saved_networks/week.ron "$home/$table.csv" --table "$table"
done
start
find_and_run "open a typed path"
enter "$home/links.csv"
picture import -crop 794x616+323+142
xdotool key Return sleep 3
find_and_run "put sites on the map"
xdotool sleep 3 key Return sleep 2
find_and_run "open a typed path"
enter "$home/counters.csv"
xdotool key Return sleep 6
click 1128 128 # Use the estimate
click 186 531  # Timeline
picture counters

# Fix a hot link
start saved_networks/europe.ron
xdotool key ctrl+2 sleep 8 mousemove 1200 208 sleep 3 # The first proposal
capture tuning

# Decide what to buy
xdotool key ctrl+4 sleep 2
click 210 573 # The limit after a failure
enter 95
click 446 573 # Months
enter 24
click 712 573 # The lead time
enter 3
sleep 15
click 300 672 # The first purchase
picture purchases
click 1386 600 # By month
picture spending -crop 1440x346+0+528

start
find_and_run "made-up week"
picture timeline
find_and_run "view light"
find_and_run "learn knee"
click 1240 212 # A prediction
# Three loads. A slider needs the button held for a frame.
for place in 1150 1200 1240; do xdotool mousemove "$place" 188 sleep 0.4 mousedown 1 sleep 0.5 mouseup 1 sleep 1; done
click 1075 855 # Show me
picture lesson
