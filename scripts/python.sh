# Sourced by scripts/run and scripts/test: finds a Python that is new enough.
for python in ${PYTHON:-python3 python3.13 python3.12 python3.11 python} ""; do
    [ -n "$python" ] || { echo "Shepard needs Python 3.11 or newer; install it, or name it in PYTHON." >&2; exit 1; }
    "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null && break
done
