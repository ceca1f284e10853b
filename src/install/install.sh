#!/bin/bash
# Usage: install.sh [--remove]
# Installs Talus, or removes the same files. install.mk sets the variables.
set -euo pipefail
shopt -s nullglob
umask 022

remove=${1:-}
# A shell leaves the ~ of PREFIX=~/x alone, or not, depending on which it is.
absolute() { realpath --canonicalize-missing --no-symlinks -- "${1/#\~\//$HOME/}"; }
prefix=$(absolute "${PREFIX:-/}")
libdir=$(absolute "${LIBDIR:-$prefix/lib}")
stage=${DESTDIR:+$(absolute "$DESTDIR")}
top=$stage$prefix lib=$stage$libdir

# Usage: put MODE SOURCE TARGET. With the mode `link`, the source is what the link says.
put() {
    if [ "$remove" ]; then
        rm -f -- "$3"
    elif [ "$1" = link ]; then
        mkdir -p -- "${3%/*}"
        ln -sfn -- "$2" "$3"
    else
        install -D -m "$1" -- "$2" "$3"
    fi
}

# Usage: put_data FOLDER BASE PATH... Each file keeps its place relative to BASE.
put_data() {
    local file
    find "${@:3}" -type f ! -name '*.pyc' ! -name '*.mk' -print0 | while IFS= read -r -d '' file; do
        put 644 "$file" "$1/${file#"$2"}"
    done
}

pkg_config_file() {
    local rpath=" -Wl,-rpath,\${libdir}" folder=${libdir/#"$prefix"\//\$\{prefix\}/}
    [ "$prefix" != /usr ] || rpath=
    cat <<EOF
prefix=${prefix// /\\ }
libdir=${folder// /\\ }
includedir=\${prefix}/include

Name: talus
Description: Solver for dry granular flows. Compile with mpicc.
Version: $VERSION
Cflags: -I\${includedir}
Libs: -L\${libdir}$rpath -ltalus
EOF
}

# The folder under the prefix in which Python looks for packages, if there is one. A virtual or a
# conda environment has an interpreter of its own.
python_folder() {
    local python=$prefix/bin/python3
    [ -x "$python" ] || python=$DEFAULT_PYTHON
    "$python" - "$prefix/lib/" 2>/dev/null <<'EOF' || true
import site, sys
folders = [*site.getsitepackages(), site.getusersitepackages()]
print(next((folder for folder in folders if folder.startswith(sys.argv[1])), ""))
EOF
}

put 755 "$BUILD/talus" "$top/bin/talus"
put 644 "$BUILD/talus.1" "$top/share/man/man1/talus.1"
put 644 "$BUILD/talus.bash" "$top/share/bash-completion/completions/talus"
put_data "$top/share/doc/talus" "" README.md docs run jobscripts include
put 755 jobscripts/submit.sh "$top/share/doc/talus/jobscripts/submit.sh"
put_data "$top/share/talus" "" python/talus
site=${PYTHONDIR:-$(python_folder)}
site=${site:+$(absolute "$site")}
if [ "$site" ] && { [ -L "$stage$site/talus" ] || [ ! -e "$stage$site/talus" ]; }; then
    put link "$(realpath -ms --relative-to="$site" "$prefix/share/talus/python/talus")" \
        "$stage$site/talus"
elif [ ! "$remove" ]; then
    echo "For \`import talus\`, add $prefix/share/talus/python to PYTHONPATH." >&2
fi
if [ "$remove${WITH_PROFILE:-}" ]; then
    put 755 "$BUILD/libexec/talus/profile" "$top/libexec/talus/profile"
else
    echo "GDAL was not found or not wanted, so \`talus profile\` is left out." >&2
fi
if [ "$remove${SHARED_LIBRARY:-}" ]; then
    put 644 include/talus.h "$top/include/talus.h"
    put 644 "${SHARED_LIBRARY:-}" "$lib/libtalus.so.$VERSION"
    put link "libtalus.so.$VERSION" "$lib/$SONAME"
    put link "$SONAME" "$lib/libtalus.so"
    put 644 <(pkg_config_file) "$lib/pkgconfig/talus.pc"
fi

if [ "$remove" ]; then
    rm -rf -- "$top"/share/talus/python/talus/{,*/}__pycache__
    for own in "$top"/{libexec,share,share/doc}/talus; do
        [ ! -d "$own" ] || find "$own" -type d -empty -delete
    done
    echo "Talus is removed from $top"
else
    echo "Talus is installed: $top/bin/talus"
fi
