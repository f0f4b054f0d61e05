#!/bin/sh
# Runs strsolve, and appends what it is sent to dialogue.smt2.
echo "; strsolve $*" >> dialogue.smt2
tee -a dialogue.smt2 | ${STRSOLVE:-strsolve} "$@"
