#!/usr/bin/env bash
# What the check scripts share. Sourcing it sets `root`, `tools` and `scratch`, a folder that is
# removed at the end, and changes to the root.
set -euo pipefail

called_from=$PWD
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
tools=$root/target/tools
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cd "$root"

fail() {
  echo "FAILED: $*" >&2
  exit 1
}

# Sets `kappasat` to the given command, or else to a release build.
use_kappasat() {
  if [ $# -eq 0 ]; then
    cargo build --quiet --locked --release
    set -- "$root/target/release/kappasat"
  fi
  kappasat=$(cd "$called_from" && realpath "$1")
  [ -x "$kappasat" ] || fail "$kappasat is no program"
}

# Installs those of the named tools that are missing. The versions are Debian 12's, up to its
# revisions. On another system, install the tools first.
need() {
  local tool packages=() texlive='2022.*'
  for tool in "$@"; do
    case $tool in
      c++) command -v c++ >/dev/null || packages+=(g++) ;;
      venv) python3 -c 'import ensurepip' 2>/dev/null || packages+=(python3-venv) ;;
      cadical) command -v cadical >/dev/null || packages+=('cadical=1.5.3-*') ;;
      dot) command -v dot >/dev/null || packages+=('graphviz=2.42.2-*') ;;
      jq) command -v jq >/dev/null || packages+=('jq=1.6-*') ;;
      mona) command -v mona >/dev/null || packages+=('mona=1.4-18-*') ;;
      z3) command -v z3 >/dev/null || packages+=('z3=4.8.12-*') ;;
      pdflatex) command -v pdflatex >/dev/null || packages+=("texlive-latex-base=$texlive") ;;
      tikz)
        [ "$(kpsewhich tikz.sty standalone.cls 2>/dev/null | wc -l)" -eq 2 ] ||
          packages+=("texlive-pictures=$texlive" "texlive-latex-extra=$texlive")
        ;;
      rate) [ -x "$tools/bin/rate" ] || cargo install --quiet rate --version =0.3.0 --root "$tools" ;;
      *) fail "no way to install $tool is known" ;;
    esac
  done
  [ "${#packages[@]}" -gt 0 ] || return 0
  command -v apt-get >/dev/null || fail "apt-get is not here to install ${packages[*]}"
  local as_root=(env DEBIAN_FRONTEND=noninteractive)
  [ "$(id -u)" -eq 0 ] || as_root=(sudo "${as_root[@]}")
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${packages[@]}" >/dev/null
}

# Installs Python packages into the environment in `tools`.
need_python() {
  need venv
  [ -x "$tools/bin/pip" ] || python3 -m venv "$tools"
  "$tools/bin/pip" install --quiet --disable-pip-version-check "$@"
}

# The libraries that read our exports, for scripts/check-exports and the Python tests.
need_automata_libraries() {
  need_python FAdo==2.2.0 automata-lib==9.2.0
}

# Compiles a document in `scratch`, and shows LaTeX's errors if that fails.
compile_latex() {
  pdflatex -halt-on-error -interaction=batchmode -no-shell-escape -output-directory "$scratch" "$1" >/dev/null ||
    { grep -a -A4 '^!' "$scratch/$(basename "$1" .tex).log" >&2; return 1; }
}
