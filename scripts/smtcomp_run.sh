#!/bin/sh
# strsolve for every SMT-COMP track: `run FILE`, or `run` with commands on standard input.
case $0 in
*/*) here=${0%/*} ;;
*) here=. ;;
esac
here=$(CDPATH='' cd -- "$here" && pwd) || exit
export PYTHONHOME="$here/python" PYTHONPATH="$here/packages" LD_LIBRARY_PATH="$here/python/lib"
exec "$here/python/bin/python" -S -P -m strsolve "$@"
