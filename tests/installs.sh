#!/bin/sh
# A built wheel and a git address must each give a working plain install, outside the checkout.
# The checker must work with no dependency at all.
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
env/bin/pip install --quiet --no-deps wheels/planarcert-*.whl
saved=$checkout/tests/saved/v1
sed 's/"solution": *\[[^]]*\]/"solution": []/' "$saved/fvs.cycle.cert.json" >infeasible.json
for checker in "env/bin/python -m certify" "env/bin/planarcert check"; do
  $checker "$saved/fvs.json" "$saved/fvs.cycle.cert.json"
  status=0
  $checker "$saved/fvs.json" infeasible.json >verdict || status=$?
  test "$status" = 1
  grep 'REJECTED (feasible)' verdict
done
env/bin/pip uninstall --quiet --yes planarcert
env/bin/pip install --quiet wheels/planarcert-*.whl
try
env/bin/pip install --quiet "git+file://$checkout"
try
