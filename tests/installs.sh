#!/bin/sh
# A built wheel and a git address must each give a working plain install, outside the checkout.
set -eu
checkout=$(pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
"${PYTHON:-python3}" -m venv env

try() {
  env/bin/planarcert generate delaunay --size 30 --output graph.json
  env/bin/planarcert solve graph.json --method exact --formulation plain --solver cbc \
    --certificate certificate.json --html page.html --plot picture.svg
  env/bin/planarcert check graph.json certificate.json
  env/bin/pip uninstall --quiet --yes planarcert
}

env/bin/pip wheel --quiet --no-deps --wheel-dir wheels "$checkout"
env/bin/pip install --quiet wheels/planarcert-*.whl
try
env/bin/pip install --quiet "git+file://$checkout"
try
