#!/bin/sh
# tshark.sh [OPTION]... <CAPTURE: tshark without its data files and without the user's preferences.
# SBc-AP needs none of them, and reading them takes nearly half of tshark's time.
export HOME=/nonexistent XDG_CONFIG_HOME=/nonexistent WIRESHARK_DATA_DIR=/nonexistent
set -- tshark -n -r - "$@"

# Run as root, tshark ignores WIRESHARK_DATA_DIR.
as_nobody='setpriv --reuid=65534 --regid=65534 --clear-groups'
if $as_nobody true 2>/dev/null; then
    exec $as_nobody "$@"
fi
exec "$@"
