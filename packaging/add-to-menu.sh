#!/bin/sh
# Put Vicsek in this user's applications menu on Linux.
# Run from the standalone app's folder it adds that app; from a checkout, the launcher's copy or else
# the `vicsek` on the PATH.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}

if [ -x "$here/vicsek" ]; then
    program=$here/vicsek icon=$here/icon.svg
else
    checkout=$(dirname "$here")
    program=$checkout/.venv/bin/vicsek icon=$checkout/vicsek_gui/window/appearance/icon.svg
    [ -x "$program" ] || program=$(command -v vicsek) || {
        echo "Vicsek is not installed yet. Run: python packaging/launch.py" >&2
        exit 2
    }
fi

# The desktop entry's own rules for quoting.
quoted=$(printf %s "$program" | sed 's/\\/\\\\\\\\/g; s/["`$]/\\\\&/g; s/%/%%/g')
mkdir -p "$data/applications" "$data/icons/hicolor/scalable/apps"
cp "$icon" "$data/icons/hicolor/scalable/apps/vicsek.svg"
{
    grep -v '^Exec=' "$here/vicsek.desktop"
    printf 'Exec="%s" open %%f\n' "$quoted"
} >"$data/applications/vicsek.desktop"
echo "Added $data/applications/vicsek.desktop"
