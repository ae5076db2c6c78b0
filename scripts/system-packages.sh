#!/bin/sh
# Gets the system packages that pip cannot: system-packages.sh pdf | tests | venv
# Installs what is missing if it may do so without a password; otherwise prints the command.
set -eu

case ${1:-} in
    pdf) needs="pango fonts chinese" ;;
    tests) needs="pango fonts chinese chromium calc poppler" ;;
    venv) needs="venv" ;;
    *) echo "usage: $0 pdf | tests | venv" >&2; exit 1 ;;
esac

has() { command -v "$1" >/dev/null 2>&1; }
on_mac() { [ "$(uname)" = Darwin ]; }
has_font() { has fc-list && [ -n "$(fc-list "$1")" ]; }

has_library() {
    { PATH="$PATH:/sbin:/usr/sbin" ldconfig -p; ls /opt/homebrew/lib /usr/local/lib; } 2>/dev/null |
        grep -q "$1"
}

is_present() {
    case $1 in
        pango) has_library libpangoft2-1.0 && has_library libharfbuzz-subset ;;
        fonts) on_mac || has_font "Noto Sans:lang=ru" ;;  # macOS brings fonts for both scripts
        chinese) on_mac || has_font ":lang=zh-cn" ;;
        chromium) has chromium || has chromium-browser || has google-chrome ||
            [ -d "/Applications/Google Chrome.app" ] || [ -d /Applications/Chromium.app ] ;;
        calc) has localc || { on_mac && has soffice; } ;;
        poppler) has pdftoppm ;;
        venv) python3 -c 'import ensurepip' 2>/dev/null ;;
    esac
}

package() {
    case $manager:$1 in
        apt-get:pango) echo libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 ;;
        apt-get:fonts) echo fontconfig fonts-noto-core ;;
        apt-get:chinese) echo fonts-noto-cjk ;;
        apt-get:venv) echo python3-venv ;;
        dnf:pango) echo pango harfbuzz ;;
        dnf:fonts) echo fontconfig google-noto-sans-fonts ;;
        dnf:chinese) echo google-noto-sans-cjk-fonts ;;
        brew:chromium) echo google-chrome ;;
        brew:calc) echo libreoffice ;;
        brew:poppler) echo poppler ;;
        *:poppler) echo poppler-utils ;;
        *:calc) echo libreoffice-calc ;;
        *:fonts) echo noto-fonts ;;
        *:chinese) echo noto-fonts-cjk ;;
        *) echo "$1" ;;
    esac
}

if on_mac; then manager=brew
elif has apt-get; then manager=apt-get
elif has dnf; then manager=dnf
else manager=unknown
fi

packages=
for need in $needs; do
    is_present "$need" || packages="$packages $(package "$need")"
done
[ -n "$packages" ] || exit 0

if [ "$(id -u)" = 0 ]; then sudo=; else sudo="sudo "; fi
case $manager in
    apt-get) install="${sudo}apt-get update -qq && ${sudo}apt-get install -qq -y --no-install-recommends$packages" ;;
    dnf) install="${sudo}dnf install -y$packages" ;;
    brew) install="brew install$packages" ;;
    *) echo "Install these with your system's package manager:$packages" >&2; exit 1 ;;
esac

may_install() {
    if on_mac; then has brew; else [ -z "$sudo" ] || sudo -n true 2>/dev/null; fi
}

if may_install; then
    echo "Installing system packages:$packages" >&2
    DEBIAN_FRONTEND=noninteractive sh -c "$install" </dev/null >&2 && exit 0
fi
printf 'Some system packages are missing. Install them with:\n\n    %s\n\n' "$install" >&2
exit 1
