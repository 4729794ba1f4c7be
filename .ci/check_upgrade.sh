#!/usr/bin/env bash
# An upgrade must not run the compiled code that pip leaves behind. The argument is a virtual
# environment. It gets release 1.2.0, then this version with a changed sum, and then this version.
set -euo pipefail
checkout=$(cd "$(dirname "$0")/.." && pwd)
environment=$1
sources=$(mktemp -d)
trap 'rm -rf "$sources"' EXIT

p_value_after_installing() {
  "$environment/bin/pip" install -q --force-reinstall --no-deps "$1"
  "$environment/bin/python" -I -c 'import optci; print(f"{optci.p_value(7, 9, 1, 6).p_value:.6f}")'
}

mkdir "$sources/released" "$sources/changed"
git -C "$checkout" archive c7a6296 | tar -x -C "$sources/released"
git -C "$checkout" archive HEAD | tar -x -C "$sources/changed"
sed -i 's/return total + ROUNDING/return 2 * total + ROUNDING/' \
  "$sources/changed/optci/classical/unconditional/border_sums.py"

[ "$(p_value_after_installing "$sources/released")" = 0.026917 ]
[ "$(p_value_after_installing "$sources/changed")" = 0.053833 ]
[ "$(p_value_after_installing "git+file://$checkout")" = 0.026917 ]
