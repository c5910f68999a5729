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

# paraview_package FOLDER: prints the folder of the CMake package that is this folder, or lies under this prefix.
paraview_package() {
  local folder
  for folder in "$1"/{.,{lib,lib64,lib/*}/cmake/paraview*}; do
    [[ ! -f $folder/paraview-config.cmake ]] || { realpath "$folder" && return; }
  done
  return 1
}

# Prints the prefix of the ParaView that ParaView_DIR names, or else of the active conda environment's, or
# else of the one on PATH, if it can be built against. Debian's is left to use_debian, which completes it.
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
  elif folder=$(command -v pvpython); then
    folder=$(dirname "$(dirname "$(readlink -f "$folder")")")
    ! paraview_package "$folder" >/dev/null || echo "$folder"
  fi
}

# ParaView_DIR may name the folder of the CMake package, or any prefix of it.
resolve_paraview_dir() {
  local folder
  folder=$(paraview_package "$ParaView_DIR") ||
    fail "$ParaView_DIR: this ParaView_DIR has no paraview-config.cmake. The binaries from paraview.org have
none, so nothing can be built against them. Unset it, and ./run gets a ParaView."
  ParaView_DIR=$folder
}

# With no way to install anything, the build goes on only if the tools are there already.
need_tools() {
  local tool advice="Install micromamba, and run this again. $micromamba_advice"
  ! is_debian || fail "packages are missing, and there is neither root nor conda to get them with.
$advice
Or have this run:
  $(apt_command paraview "$@")"
  for tool in cmake ninja cc c++ pkg-config pvpython; do
    command -v "$tool" >/dev/null || fail "$tool is missing, and there is neither apt nor conda here.
$advice
Or install the equivalents of these Debian packages: $(missing_packages paraview "$@" | xargs)"
  done
}

# set_up [GROUP]: the group names more of Debian's packages, which are installed where apt can be used.
set_up() {
  local own packages
  [[ -z ${ParaView_DIR:-} ]] || resolve_paraview_dir
  own=$(own_paraview)
  if [[ -n $own && -d $own/conda-meta ]]; then
    use_conda "$own"
  elif [[ -n $own ]] && ! { [[ $own == /usr ]] && is_debian; }; then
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
    need_tools "$@"
  fi
  [[ -z ${ParaView_DIR:-} ]] || cmake_options+=("-DParaView_DIR=$ParaView_DIR")
  paraview_prefix=${own:-/usr}
}

# Makes build/venv, with the packages of the tests and the linters.
install_python() {
  cmp -s testing/requirements.txt build/venv/installed.txt && [[ -x build/venv/bin/python ]] && return
  echo "Installing the peers and linters into build/venv"
  "$python" -m venv --clear build/venv
  build/venv/bin/pip install -q -r testing/requirements.txt
  cp testing/requirements.txt build/venv/installed.txt
}

start_installing_python() {
  [[ -z ${python_installer:-} ]] || return 0
  install_python &
  python_installer=$!
}

finish_installing_python() {
  start_installing_python
  wait "$python_installer"
}

install_bench_peers() {
  cmp -s testing/bench/requirements.txt build/venv/installed_bench.txt && return
  echo "Installing the benchmarks' own peers into build/venv"
  build/venv/bin/pip install -q -r testing/bench/requirements.txt
  cp testing/bench/requirements.txt build/venv/installed_bench.txt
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
