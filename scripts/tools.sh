# Sourced by the other scripts: finds or installs what they need, and moves to the repository's root.
cd "$(dirname "${BASH_SOURCE[0]}")/.."

PEDPY=pedpy==1.5.1
PYRVO=pyrvo==0.4.3
DASK="distributed>=2024.1"
JOBQUEUE=dask-jobqueue==0.9.0

has() { command -v "$1" >/dev/null; }

# Installs Debian packages where that is possible, or else says what to install.
install_packages() {
  local as_root=()
  [ "$(id -u)" = 0 ] || as_root=(sudo)
  if has apt-get && "${as_root[@]}" apt-get update -qq &&
    "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq "$@" >/dev/null; then
    return
  fi
  echo "Please install $* and try again." >&2
  exit 1
}

need_rust() {
  has cargo || PATH="$HOME/.cargo/bin:$PATH"
  has cargo || { echo "Please install Rust with rustup and try again." >&2; exit 1; }
  has cc || install_packages build-essential
}

need_node_packages() {
  has npm || install_packages nodejs npm
  [ node_modules/.package-lock.json -nt package-lock.json ] || npm ci --silent
}

# Sets CHROMIUM, unless it already names a browser.
need_chromium() {
  local name
  for name in "${CHROMIUM:-}" chromium chromium-browser google-chrome \
    "/Applications/Google Chrome.app/Contents/MacOS/Google Chrome"; do
    if CHROMIUM=$(command -v "$name"); then
      export CHROMIUM
      return
    fi
  done
  install_packages chromium
  CHROMIUM=$(command -v chromium)
  export CHROMIUM
}

need_python_packages() {
  if [ ! -x .venv/bin/pip ]; then
    python3 -m venv .venv 2>/dev/null || { install_packages python3-venv && python3 -m venv .venv; }
  fi
  .venv/bin/pip install --quiet --disable-pip-version-check "$@"
}

# Lets Python import the package, with the compiled half that Cargo has built under this profile.
use_python_package() {
  local built="${CARGO_TARGET_DIR:-$PWD/target}/$1" library=lib_native.so
  [ "$(uname)" != Darwin ] || library=lib_native.dylib
  rm -rf "$built/python"
  cp -R crates/python/package "$built/python"
  cp "$built/$library" "$built/python/passus/_native.abi3.so"
  export PYTHONPATH="$built/python"
}
