#!/bin/sh
# Usage: install-packages.sh GROUP...
# Installs those packages of the groups in packages.txt that this machine lacks.
set -eu

# On other systems the build itself names what is missing.
command -v apt-get >/dev/null || exit 0

missing=
while read -r group package; do
    case " $* " in *" $group "*)
        state=$(dpkg-query --show --showformat='${db:Status-Status}' "$package" 2>/dev/null) || true
        case $state in installed*) ;; *) missing="$missing $package" ;; esac
        ;;
    esac
done <"$(dirname "$0")/packages.txt"
[ -n "$missing" ] || exit 0

sudo=
if [ "$(id -u)" -ne 0 ]; then
    sudo=sudo
    if ! command -v sudo >/dev/null; then
        echo "Packages are missing, and there is no sudo. As root, run: apt-get install$missing" >&2
        echo "To use libraries from elsewhere instead, add NO_INSTALL=1 to the make command." >&2
        echo "environment.yml gets them all from conda-forge, without root." >&2
        exit 1
    fi
fi
echo "Installing with ${sudo:+sudo }apt-get (NO_INSTALL=1 skips this):$missing" >&2
$sudo apt-get update -qq

# Debian starts the services that it installs, unless this file forbids it.
policy=/usr/sbin/policy-rc.d
if [ ! -e $policy ]; then
    trap '$sudo rm -f $policy' EXIT
    trap 'exit 1' HUP INT TERM
    printf '#!/bin/sh\nexit 101\n' | $sudo tee $policy >/dev/null
    $sudo chmod +x $policy
fi
# shellcheck disable=SC2086 # the list is meant to split into words
$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends $missing

# Nor are they to start at the next boot: the tests run their own.
for package in $missing; do
    case $package in munge | slurmctld | slurmd)
        [ ! -d /run/systemd/system ] || $sudo systemctl --quiet disable "$package"
        ;;
    esac
done
