# conda-forge's packages, for ./run. They are listed in environment.yml.

# Prints the first of the three installers that this machine has.
conda_program() {
  local program
  for program in micromamba "${MAMBA_EXE:-}" mamba conda "${CONDA_EXE:-}"; do
    command -v "$program" && return
  done
  return 1
}

conda_packages() {
  sed -E '1,/^dependencies:/d; s/ *#.*//; /^$/d; s/^ *- //' environment.yml
}

# conda_create PREFIX ARGUMENT...
conda_create() {
  local program
  program=$(conda_program) || fail "this needs micromamba, mamba or conda. $micromamba_advice"
  # conda leaves a folder alone only if it is whole.
  rm -rf "$1"
  "$program" create --yes --quiet --prefix "$1" --override-channels --channel conda-forge "${@:2}"
}

micromamba_advice="micromamba is one file, and needs no root:
  https://mamba.readthedocs.io/en/latest/installation/micromamba-installation.html"

# make_conda PREFIX PACKAGE...: it is made again only when the list changes.
make_conda() {
  [[ $(cat "$1/packages.txt" 2>/dev/null) != "${*:2}" ]] || return 0
  echo "Making an environment from conda-forge in ${1#"$root/"}. That may take some GB"
  conda_create "$@" || { rm -rf "$1"; fail "conda-forge's packages could not be installed"; }
  echo "${*:2}" >"$1/packages.txt"
}

# Magics brings Natural Earth's shapefiles. Its libraries are not wanted, and would pin ParaView's.
fetch_map() {
  if [[ ! -d build/map ]]; then
    echo "Fetching the map from conda-forge"
    ! (conda_create "$root/build/magics" --no-deps magics) || mv build/magics/share/magics build/map
    rm -rf build/magics
  fi
  if [[ -d build/map ]]; then
    cmake_options+=("-DSQUALL_MAP=$root/build/map")
  else
    echo "There will be no borders, coasts or cities, since the package magics is missing." >&2
  fi
}

# use_conda PREFIX: the environment is read, and never changed.
use_conda() {
  local script
  if [[ ${CONDA_PREFIX:-} != "$1" ]]; then
    export CONDA_PREFIX=$1 PATH=$1/bin:$PATH
    set +eu # The packages' scripts are not written for these.
    for script in "$1"/etc/conda/activate.d/*.sh; do
      [[ ! -f $script ]] || source "$script" >/dev/null
    done
    set -eu
  fi
  # conda's compilers set these, but the environment may have none.
  export CMAKE_PREFIX_PATH=$1${CMAKE_PREFIX_PATH:+:$CMAKE_PREFIX_PATH}
  export LDFLAGS="${LDFLAGS:-} -L$1/lib -Wl,-rpath,$1/lib -Wl,-rpath-link,$1/lib"
  # The system's MPI would bring the system's libraries in beside the environment's.
  [[ -x $1/bin/mpicc ]] || cmake_options+=(-DSQUALL_MPI=OFF)
  # conda's EGL does not look where conda's Mesa lists itself. The system's drivers still come first.
  : "${__EGL_VENDOR_LIBRARY_DIRS:=/etc/glvnd/egl_vendor.d:/usr/share/glvnd/egl_vendor.d:$1/share/glvnd/egl_vendor.d}"
  export __EGL_VENDOR_LIBRARY_DIRS
  python=$1/bin/python3
  fetch_map
}

# Says how to get what environment.yml lists and the environment lacks.
conda_advice() {
  local package missing=()
  while read -r package; do
    compgen -G "$CONDA_PREFIX/conda-meta/${package%% *}-[0-9]*.json" >/dev/null || missing+=("'$package'")
  done < <(conda_packages)
  ((${#missing[@]} == 0)) || echo "The environment lacks some of what Squall builds with. Run:
  $(basename "$(conda_program || echo conda)") install -p $CONDA_PREFIX -c conda-forge ${missing[*]}"
}
