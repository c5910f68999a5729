# Debian's packages, for ./run. They are listed in cmake/debian-packages.txt.

is_debian() {
  command -v dpkg-query >/dev/null
}

# missing_packages [GROUP...]: those of no group and of the groups named that are not installed.
missing_packages() {
  local groups package
  groups=$(IFS='|' && echo "${*:-none}")
  for package in $(sed -E "/^#/d; s/^($groups)://; /^[a-z0-9]+:/d" cmake/debian-packages.txt); do
    [[ $(dpkg-query -W -f '${db:Status-Status}' "$package" 2>/dev/null) == installed* ]] || echo "$package"
  done
}

# It may ask for a password.
can_use_apt() {
  command -v apt-get >/dev/null || return 1
  ((EUID == 0)) || sudo -n true 2>/dev/null || { [[ -t 0 ]] && command -v sudo >/dev/null && sudo -v; }
}

# apt_command [GROUP...]
apt_command() {
  echo "sudo apt-get install --no-install-recommends $(missing_packages "$@" | xargs)"
}

# has_or_can_get_packages [GROUP...]
has_or_can_get_packages() {
  [[ -z $(missing_packages "$@") ]] || can_use_apt
}

# install_packages [GROUP...]
install_packages() {
  local missing as_root=()
  mapfile -t missing < <(missing_packages "$@")
  ((${#missing[@]})) || return 0
  can_use_apt || fail "these packages are missing, and installing them takes root and apt. Run:
  $(apt_command "$@")"
  ((EUID == 0)) || as_root=(sudo)
  echo "Installing ${missing[*]}"
  "${as_root[@]}" apt-get update -qq
  "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive \
    apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# use_debian [GROUP...]
use_debian() {
  # Python's packages take as long as ParaView's, so the two are installed side by side.
  if [[ " $* " == *" test "* ]] && has_or_can_get_packages python; then
    install_packages python
    start_installing_python
  fi
  install_packages paraview "$@"
  # Only an installed ParaView tells which Qt the toolbar must be built with.
  if [[ $(dpkg-query -W -f '${Depends}' paraview) == *libqt6* ]]; then
    install_packages qt6
  fi
  # Debian 13 has no Oclgrind, so its one test is skipped there.
  if [[ " $* " == *" test "* ]] && apt-cache show oclgrind &>/dev/null && has_or_can_get_packages oclgrind; then
    install_packages oclgrind
  fi
}
