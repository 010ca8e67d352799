#!/bin/sh
# Installs the header, the static and the shared library, and a file for pkg-config.
#
#     cargo build --release -p roots-c
#     crates/roots-c/install.sh PREFIX [BUILD]
#
# BUILD is the folder of libproved_roots.a. DESTDIR, if set, goes before each path that is written. It does not run cargo, so
# another user can run it than the one who has built.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
case ${1-} in
    /*) prefix=$1 ;;
    -* | "") echo "usage: $0 PREFIX [BUILD]" >&2 && exit 2 ;;
    *) prefix=$PWD/$1 ;;
esac
archive=${2:-${CARGO_TARGET_DIR:-$here/../../target}/release}/libproved_roots.a
if [ ! -f "$archive" ]; then
    echo "$archive is not there; run: cargo build --release -p roots-c" >&2
    exit 2
fi

header=$here/include/proved_roots.h
version=$(sed -n 's/^#define PROVED_ROOTS_VERSION "\(.*\)"/\1/p' "$header")
# It rises when a program that was linked before would no longer work.
abi=0
functions=$(grep -v '^ *//' "$header" | grep -o 'proved_roots_[a-z_]*(' | tr -d '(')
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

# The shared library is linked here, so that the one under target/ works without a link by its soname.
if [ "$(uname)" = Darwin ]; then
    system="-liconv -lobjc -framework CoreFoundation -framework IOKit"
    link=libproved_roots.dylib soname=libproved_roots.$abi.dylib file=libproved_roots.$version.dylib
    set -- -dynamiclib -install_name "$prefix/lib/$soname" -current_version "$version" -Wl,-dead_strip
    for name in $functions; do set -- "$@" "-Wl,-u,_$name" "-Wl,-exported_symbol,_$name"; done
else
    system="-lm -lpthread -ldl"
    link=libproved_roots.so soname=libproved_roots.so.$abi file=libproved_roots.so.$version
    echo '{ global: proved_roots_*; local: *; };' >"$work/exports"
    set -- -shared "-Wl,-soname,$soname" "-Wl,--version-script,$work/exports" -Wl,--gc-sections -Wl,--strip-debug
    for name in $functions; do set -- "$@" "-Wl,-u,$name"; done
fi
# shellcheck disable=SC2086
${CC:-cc} "$@" "$archive" $system -o "$work/$file"

cat >"$work/proved_roots.pc" <<END
prefix=$(printf %s "$prefix" | sed 's/ /\\ /g')
includedir=\${prefix}/include
libdir=\${prefix}/lib

Name: proved_roots
Description: All the roots of a polynomial, proved
Version: $version
Cflags: -I\${includedir}
Libs: -L\${libdir} -lproved_roots
Libs.private: $system
END

to=${DESTDIR-}$prefix
install -d "$to/include" "$to/lib/pkgconfig"
install -m 644 "$header" "$to/include"
install -m 644 "$archive" "$to/lib"
install -m 755 "$work/$file" "$to/lib"
ln -sf "$file" "$to/lib/$soname"
ln -sf "$soname" "$to/lib/$link"
install -m 644 "$work/proved_roots.pc" "$to/lib/pkgconfig"
