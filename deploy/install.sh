#!/bin/sh
# Installs, upgrades and rolls back rosterd on a server with systemd.
set -eu

usage() {
    cat <<'END'
usage: install.sh install [--wheels DIR]     install or upgrade; with DIR, without the internet
       install.sh department NAME [OPTION]...  set up a department; the options are those of `rosterd init`
       install.sh rollback                   go back to the release before the last upgrade
       install.sh wheels DIR                 gather all that `install --wheels DIR` needs

PYTHON names the interpreter (python3; 3.11 or later). With DESTDIR, everything goes under that folder, and
no user is made and no service touched.
END
}

here=$(cd "$(dirname "$0")" && pwd)
python=${PYTHON:-python3}
root=${DESTDIR:+$(realpath -m "$DESTDIR")}
home=$root/opt/rosterd
umask 022

refuse() {
    echo "install.sh: $*" >&2
    exit 2
}

live() { [ -z "$root" ]; }

need_root() {
    ! live || [ "$(id -u)" = 0 ] || refuse "run this as root."
}

need_python() {
    "$python" -c 'import sys, ensurepip; sys.exit(sys.version_info < (3, 11))' 2>/dev/null ||
        refuse "$python is not Python 3.11 or later with venv. Install python3-venv, or set PYTHON."
}

need_source() {
    [ -f "$here/../pyproject.toml" ] || refuse "the source is not beside this script. Use install --wheels DIR."
}

gather_wheels() {
    need_python
    need_source
    mkdir -p "$1"
    rm -f "$1"/rosterd-*.whl
    scratch=$(mktemp -d)
    trap 'rm -rf "$scratch"' EXIT
    "$python" -m venv "$scratch"
    "$scratch/bin/pip" wheel --quiet --disable-pip-version-check --constraint "$here/../requirements.lock" \
        --wheel-dir "$1" "$here/.."
    cp -R "$here" "$here/../requirements.lock" "$1/"
    echo "Copy $1 to the server, and there run: sudo deploy/install.sh install --wheels ."
}

# Each release has an environment of its own, so a failed upgrade leaves the running one untouched.
build_release() {
    if [ -n "$1" ]; then
        [ -f "$1/requirements.lock" ] || refuse "$1 has no requirements.lock. Make the folder with: install.sh wheels DIR"
        wheel=$(find "$1/" -maxdepth 1 -name 'rosterd-*.whl' | sort -V | tail -n 1)
        [ -n "$wheel" ] || refuse "$1 has no wheel of rosterd. Make the folder with: install.sh wheels DIR"
        set -- --no-index --find-links "$1" --constraint "$1/requirements.lock" "$wheel"
    else
        need_source
        set -- --constraint "$here/../requirements.lock" "$here/.."
    fi
    mkdir -p "$home/releases"
    release=$(mktemp -d "$home/releases/$(date +%Y%m%d-%H%M%S)-XXXX")
    trap 'rm -rf "$release"' EXIT
    chmod 755 "$release"
    "$python" -m venv "$release"
    "$release/bin/pip" install --quiet --disable-pip-version-check "$@"
    cp -R "$here" "$release/deploy"
    if live; then
        runuser -u nobody -- "$release/bin/rosterd" --help >/dev/null ||
            refuse "only root can run the new release. Set PYTHON to an interpreter outside /root and /home."
    else
        "$release/bin/rosterd" --help >/dev/null
    fi
    trap - EXIT
}

point() {
    ln -sfn "$2" "$home/$1.new"
    mv -T "$home/$1.new" "$home/$1"
}

switch_to() {
    if [ -L "$home/current" ]; then
        point previous "$(readlink "$home/current")"
    fi
    point current "$1"
    install -D -m 644 "$home/current/deploy/rosterd@.service" "$root/etc/systemd/system/rosterd@.service"
    install -D -m 644 "$home/current/deploy/sysusers.conf" "$root/etc/sysusers.d/rosterd.conf"
    install -D -m 644 "$home/current/deploy/tmpfiles.conf" "$root/etc/tmpfiles.d/rosterd.conf"
    mkdir -p "$root/usr/local/bin"
    ln -sfnT ../../../opt/rosterd/current/bin/rosterd "$root/usr/local/bin/rosterd"
    if live; then
        systemd-sysusers rosterd.conf
        systemd-tmpfiles --create rosterd.conf
        systemctl daemon-reload
        systemctl try-restart 'rosterd@*.service'
    fi
}

remove_old_releases() {
    for old in "$home"/releases/*; do
        case "releases/${old##*/}" in
        "$(readlink "$home/current")" | "$(readlink "$home/previous" || true)") ;;
        *) rm -rf "$old" ;;
        esac
    done
}

add_department() {
    name=$1
    shift
    case "$name" in
    "" | [!a-z]* | *[!a-z0-9_]* | ???????????????????*)
        refuse "\"$name\" will not do as a name. Use up to 18 small letters, digits and _, starting with a letter." ;;
    esac
    [ -x "$home/current/bin/rosterd" ] || refuse "rosterd is not installed. Run install.sh install first."
    folder=$root/var/lib/rosterd/$name
    if [ ! -e "$folder/rosterd.yaml" ]; then
        mkdir -p "$root/var/lib/rosterd"
        (umask 027 && "$home/current/bin/rosterd" init "$folder" "$@")
    fi
    for kind in sysusers tmpfiles; do
        sed "s/@NAME@/$name/g" "$here/department.$kind.conf" >"$root/etc/$kind.d/rosterd-$name.conf"
    done
    if live; then
        systemd-sysusers rosterd.conf "rosterd-$name.conf"
        chown -R -h --from=root rosterd:rosterd "$folder"
        systemd-tmpfiles --create "rosterd-$name.conf"
    fi
    echo "Edit the files in $folder, and then run: systemctl enable --now rosterd@$name"
}

case "${1:-} $#" in
"install 1" | "install 3")
    [ $# = 1 ] || [ "$2" = --wheels ] || refuse "\"$2\" is not an option. Use --wheels DIR."
    need_root
    need_python
    build_release "${3:-}"
    switch_to "releases/${release##*/}"
    remove_old_releases
    echo "Installed in $release."
    ;;
"rollback 1")
    need_root
    [ -d "$home/previous" ] || refuse "there is no earlier release to go back to."
    switch_to "$(readlink "$home/previous")"
    echo "Back on $(readlink "$home/current"). If a service refuses its database, restore it as the manual says."
    ;;
"wheels 2") gather_wheels "$2" ;;
"department "[2-9] | "department "??)
    need_root
    shift
    add_department "$@"
    ;;
"--help 1" | "-h 1") usage ;;
*)
    usage >&2
    exit 2
    ;;
esac
