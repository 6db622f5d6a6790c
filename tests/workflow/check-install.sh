#!/bin/bash
# Installs mpkpc in a new environment outside the checkout, and uses it as someone without a checkout would.
#   check-install.sh PYTHON wheel    from a wheel, built by way of the source archive; PYTHON needs `build`
#   check-install.sh PYTHON git      from this repository's last commit, by URL
set -euo pipefail
python=$1
checkout=$(cd "$(dirname "$0")/../.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

case $2 in
wheel)
    "$python" -m build --outdir "$scratch/dist" "$checkout" >"$scratch/build.log" || { cat "$scratch/build.log"; exit 1; }
    package=$(echo "$scratch"/dist/*.whl)
    ;;
git) package="git+file://${checkout// /%20}" ;;
*) echo "usage: $0 PYTHON wheel|git" >&2; exit 2 ;;
esac

unset PYTHONDONTWRITEBYTECODE # so that what is imported is compiled once, and the rest never
"$python" -m venv "$scratch/the environment"
bin="$scratch/the environment/bin"
"$bin/python" -m pip install --quiet --disable-pip-version-check --no-compile "$package"

mkdir "$scratch/work"
cd "$scratch/work"
"$bin/mpkpc" run smoke --cores 2 --quiet
for output in runs.csv tables/table{1,2,3,4}.csv report.html; do test -s "results/smoke/$output"; done
"$bin/mpkpc" status smoke
"$bin/mpkpc" init
"$bin/mpkpc" run experiment.yaml --dry-run --quiet
"$bin/mpkpc" solve examples/capital-plan.csv --json | grep '"optimal"'
echo "mpkpc works when installed from: $2"
