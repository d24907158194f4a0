#!/bin/sh
# Runs a test that reads HULLDOWN_DATA. Without that folder the test skips its cases or runs on
# generated stand-ins, so a pass is reported to ctest as a skip. A failure is still a failure.
"$@" || exit 1
[ -n "${HULLDOWN_DATA-}" ] || exit 77
