#!/bin/bash
# Makes a Debian package of the build. install.mk sets the variables.
set -euo pipefail
shopt -s nullglob
umask 022

if ! command -v dpkg-shlibdeps >/dev/null; then
    echo "A .deb is made on Debian or Ubuntu, with the package dpkg-dev." >&2
    exit 1
fi
architecture=$(dpkg --print-architecture)
package=$(realpath "$BUILD")/talus_${VERSION}_$architecture.deb
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
libdir=usr/lib/$(dpkg-architecture --query DEB_HOST_MULTIARCH)
DESTDIR=$work/debian/talus PREFIX=/usr LIBDIR=/$libdir PYTHONDIR=/usr/lib/python3/dist-packages \
    src/install/install.sh >/dev/null

# dpkg-shlibdeps wants the layout of a source package.
cd "$work"
echo "Source: talus" >debian/control
mkdir debian/talus/DEBIAN
binaries=(debian/talus/usr/{bin,libexec/talus}/* debian/talus/"$libdir"/libtalus.so.*.*.*)
strip --strip-unneeded "${binaries[@]}"
libraries=$(dpkg-shlibdeps -O --warnings=0 "${binaries[@]}")

cd debian/talus
gzip -9n usr/share/man/man1/talus.1
find usr -type f -print0 | LC_ALL=C sort -z | xargs -0 md5sum >DEBIAN/md5sums
if [ "$SHARED_LIBRARY" ]; then
    echo "activate-noawait ldconfig" >DEBIAN/triggers
    echo "libtalus ${SONAME#*.so.} talus (>= $VERSION)" >DEBIAN/shlibs
fi
# Python leaves these when root imports the package, and they would keep its folders from going.
cat >DEBIAN/prerm <<'EOF'
#!/bin/sh
rm -rf /usr/share/talus/python/talus/__pycache__ /usr/share/talus/python/talus/*/__pycache__
EOF
chmod 755 DEBIAN/prerm
cat >DEBIAN/control <<EOF
Package: talus
Version: $VERSION
Architecture: $architecture
Maintainer: ${DEB_MAINTAINER:-Talus maintainers}
Installed-Size: $(du -sk usr | cut -f1)
Depends: ${libraries#shlibs:Depends=}, openmpi-bin, python3 (>= 3.9), python3-h5py, python3-matplotlib (>= 3.6), python3-numpy, python3-pil, python3-xarray, python3-yaml
Suggests: bash-completion, libopenmpi-dev, pkg-config, python3-netcdf4
Section: science
Priority: optional
Description: solver for dry granular flows
 Talus simulates granular collapses and avalanches on a profile or a map, with a
 weakly non-hydrostatic shallow model, on any number of MPI ranks.
EOF
dpkg-deb --root-owner-group -Zgzip --build . "$package" >/dev/null
echo "$package"
