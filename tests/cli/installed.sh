#!/bin/sh
# installed.sh BUILD: installs into a scratch prefix, and there builds and runs the examples through
# find_package and through pkg-config. CC and CFLAGS are those of the build.
set -eu
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cmake --install "$1" --prefix "$scratch/usr" >/dev/null
cd "$scratch"
examples=usr/share/doc/mbqp/examples
libraries=$(dirname "$(find "$scratch/usr" -name libmbqp.a)")

usr/bin/mbqp solve $examples/model.lp --json | grep '"objective": 10,'
test -s usr/share/man/man1/mbqp.1
usr/bin/mbqp-verify --version
test -s usr/share/man/man1/mbqp-verify.1

strays=$({ nm -g --defined-only "$libraries/libmbqp.a" && nm -D --defined-only "$libraries/libmbqp.so"; } |
    awk 'NF == 3 && $3 !~ /^(mbqp_|_)/ { print $3 }')
[ -z "$strays" ] || { echo "exported by mistake: $strays"; exit 1; }

cmake -S $examples -B with-cmake -DCMAKE_PREFIX_PATH="$scratch/usr" >/dev/null
cmake --build with-cmake >/dev/null
with-cmake/from_arrays | grep 'optimal: 10 at (1, 1, 0)'
with-cmake/from_file $examples/model.lp | grep 'rank 2: 4'

# shellcheck disable=SC2046,SC2086
$CC $CFLAGS $examples/from_arrays.c $(PKG_CONFIG_PATH="$libraries/pkgconfig" pkg-config --cflags --libs mbqp)
LD_LIBRARY_PATH="$libraries" ./a.out | grep 'optimal: 10'
