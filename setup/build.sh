# Chooses a ParaView and what goes with it, and compiles. ./run and testing/matrix/run source this.
source setup/apt.sh
source setup/conda.sh

root=$PWD
python=/usr/bin/python3
cmake_options=()

fail() {
  echo "run: $*" >&2
  exit 1
}

# Prints the prefix of the ParaView that ParaView_DIR names, or else of the active conda environment's.
own_paraview() {
  local folder
  if [[ -n ${ParaView_DIR:-} ]]; then
    folder=$ParaView_DIR
    until [[ -x $folder/bin/pvpython ]]; do
      [[ $folder != / ]] || fail "$ParaView_DIR: no bin/pvpython lies above this ParaView_DIR"
      folder=$(dirname "$folder")
    done
    echo "$folder"
  elif [[ -n ${CONDA_PREFIX:-} && -x $CONDA_PREFIX/bin/pvpython ]]; then
    echo "$CONDA_PREFIX"
  fi
}

# ParaView_DIR may name the folder of the CMake package, or any prefix of it.
find_paraview_package() {
  local folder
  for folder in "$ParaView_DIR"/{.,{lib,lib64,lib/*}/cmake/paraview*}; do
    [[ ! -f $folder/paraview-config.cmake ]] || { ParaView_DIR=$(realpath "$folder") && return; }
  done
  fail "$ParaView_DIR: this ParaView_DIR has no paraview-config.cmake. The binaries from paraview.org have
none, so nothing can be built against them. Unset it, and ./run gets a ParaView."
}

# set_up [GROUP]: the group names more of Debian's packages, which are installed where apt can be used.
set_up() {
  local own packages
  [[ -z ${ParaView_DIR:-} ]] || find_paraview_package
  own=$(own_paraview)
  if [[ -n $own && -d $own/conda-meta ]]; then
    use_conda "$own"
  elif [[ -n $own && $own != /usr ]]; then
    export PATH=$own/bin:$PATH
    [[ -x $python ]] || python=python3
    ! has_or_can_get_packages "$@" || install_packages "$@"
  elif [[ ! -d build/conda ]] && has_or_can_get_packages paraview; then
    use_debian "$@"
  elif [[ -d build/conda ]] || conda_program >/dev/null; then
    mapfile -t packages < <(conda_packages)
    make_conda "$root/build/conda" "${packages[@]}"
    own=$root/build/conda
    use_conda "$own"
  else
    fail "there is no ParaView to build against, and neither root and apt nor conda to get one with.
Install micromamba, and run this again. $micromamba_advice$(
      ! command -v apt-get >/dev/null || printf '\nOr have this run:\n  %s' "$(apt_command paraview "$@")")"
  fi
  [[ -z ${ParaView_DIR:-} ]] || cmake_options+=("-DParaView_DIR=$ParaView_DIR")
  paraview_prefix=${own:-/usr}
}

install_python() {
  cmp -s testing/requirements.txt build/venv/installed.txt && [[ -x build/venv/bin/python ]] && return
  echo "Installing the peers and linters into build/venv"
  "$python" -m venv --clear build/venv
  build/venv/bin/pip install -q -r testing/requirements.txt
  cp testing/requirements.txt build/venv/installed.txt
}

# compile PRESET FOLDER [OPTION...]
compile() {
  local prefix=${paraview_prefix:-/usr}
  mkdir -p "$2"
  # CMake would keep the compiler and the libraries that went with another ParaView.
  [[ $(cat "$2/prefix.txt" 2>/dev/null || echo /usr) == "$prefix" ]] || rm -rf "$2"/{CMakeCache.txt,CMakeFiles}
  echo "$prefix" >"$2/prefix.txt"
  if ! cmake --preset "$1" -B "$2" "${cmake_options[@]}" "${@:3}" >"$2/configure.log" 2>&1; then
    cat "$2/configure.log" >&2
    [[ $prefix != "${CONDA_PREFIX:-}" ]] || conda_advice >&2
    exit 1
  fi
  cmake --build "$2"
}
