# What the commands of ./run share: installing packages and building.

library_packages=(gcc libc6-dev cmake ninja-build libexpat1-dev libopenblas-dev liblapacke-dev
    libqhull-dev libassimp-dev)
test_packages=(check locales pkg-config python3-dev python3-numpy python3-pytest)
jobs=$(getconf _NPROCESSORS_ONLN)

fail() {
    echo "$*" >&2
    exit 1
}

has_apt() {
    command -v apt-get >/dev/null && command -v dpkg-query >/dev/null
}

as_root() {
    if ((EUID == 0)); then "$@"; else sudo "$@"; fi
}

update_package_lists() {
    [[ -n ${lists_updated:-} ]] || as_root apt-get update -qq >&2 || true
    lists_updated=yes
}

# Installs those of the named Debian packages that are missing.
need() {
    if ! has_apt; then
        echo "This needs your system's equivalents of these Debian packages: $*"
        return
    fi
    local package missing=()
    for package; do
        dpkg-query -W -f '${db:Status-Status}\n' "$package" 2>/dev/null | grep -qx installed ||
            missing+=("$package")
    done
    ((${#missing[@]})) || return 0
    echo "Installing with apt-get: ${missing[*]}"
    ((EUID == 0)) || command -v sudo >/dev/null || fail "There is no sudo here: install them as root."
    update_package_lists
    as_root env DEBIAN_FRONTEND=noninteractive \
        apt-get install -y -qq --no-install-recommends "${missing[@]}" >/dev/null
}

# The one that sees the distribution's packages, even if another comes first in PATH.
system_python() {
    if has_apt; then echo /usr/bin/python3; else echo python3; fi
}

# Puts build/venv/NAME first in PATH, with the packages of requirements/NAME.txt in it.
use_venv() {
    local venv=$root/build/venv/$1 list=requirements/$1.txt
    if ! cmp -s "$list" "$venv.txt"; then
        need python3-venv
        echo "Installing with pip into $venv:" $(grep -v '^#' "$list")
        [[ -x $venv/bin/pip ]] || "$(system_python)" -m venv "$venv"
        "$venv/bin/pip" install --quiet --disable-pip-version-check --requirement "$list"
        cp "$list" "$venv.txt"
    fi
    PATH=$venv/bin:$PATH
}

# A checksum of all that the Python package is built from.
package_sources() {
    find CMakeLists.txt pyproject.toml bindings cmake include src -name __pycache__ -prune -o \
        -type f -print0 | LC_ALL=C sort -z | xargs -0 sha256sum | sha256sum
}

# Like use_venv, with this checkout's Python package as pip builds it. One build serves every venv.
use_python_package() {
    need "${library_packages[@]}" python3-dev
    use_venv "$1"
    local sources stamp=build/site/sources.sha256
    sources=$(package_sources)
    if ! cmp -s - "$stamp" <<<"$sources"; then
        echo "Building the Python package into $root/build/site"
        rm -rf build/site
        python -m pip install --quiet --disable-pip-version-check --no-deps \
            --target build/site --config-settings build-dir=build/wheel .
        echo "$sources" >"$stamp"
    fi
    export PYTHONPATH=$root/build/site
}

# Pinocchio gains from a new compiler; 19 is the newest that the benchmark has been built with.
newest_clang() {
    local version
    for version in 19 18 17 16; do
        command -v "clang++-$version" >/dev/null && echo "clang++-$version" && return
    done
    has_apt && update_package_lists
    for version in 19 18 17 16; do
        has_apt && apt-cache show "clang-$version" &>/dev/null && echo "clang++-$version" && return
    done
    echo clang++
}

configure() {
    local log
    log=$(cmake --preset "$@" 2>&1) || fail "$log"
}

# Puts the URDF files of example-robot-data into build/robot-data. Its meshes are not kept.
download_robot_data() {
    local folder=$root/build/robot-data list=requirements/robots.txt
    cmp -s "$list" "$folder/requirements.txt" && return
    need python3-pip
    echo "Downloading with pip into $folder:" $(grep -v '^#' "$list")
    rm -rf "$folder"
    "$(system_python)" -m pip download --quiet --disable-pip-version-check --no-deps \
        --only-binary :all: --ignore-requires-python --dest "$folder" --requirement "$list"
    "$(system_python)" - "$folder" "$folder"/*.whl <<'END'
import sys, zipfile
with zipfile.ZipFile(sys.argv[2]) as wheel:
    for member in wheel.infolist():
        member.filename = member.filename.partition("/example-robot-data/robots/")[2]
        if member.filename.endswith(".urdf"):
            wheel.extract(member, sys.argv[1])
END
    rm "$folder"/*.whl
    cp "$list" "$folder/requirements.txt"
}

# Puts the C++ sources of the Ruckig in requirements/peers.txt into build/ruckig. Needs that venv.
download_ruckig() {
    local folder=$root/build/ruckig release
    release=$(grep '^ruckig==' requirements/peers.txt)
    cmp -s - "$folder/release.txt" <<<"$release" && return
    echo "Downloading with pip into $folder: $release"
    rm -rf "$folder"
    python -m pip download --quiet --disable-pip-version-check --no-deps --no-binary ruckig \
        --dest "$folder" "$release"
    tar -xzmf "$folder"/*.tar.gz -C "$folder" --strip-components 1
    echo "$release" >"$folder/release.txt"
}

# build_all_tests PRESET [CMAKE OPTIONS]
build_all_tests() {
    download_robot_data
    configure "$@" -DMANIP_ROBOT_DATA="$root/build/robot-data"
    cmake --build "build/$1"
}

# build PRESET [TARGET...]
build() {
    configure "$1"
    cmake --build "build/$1" --target "${2:-all}" "${@:3}"
}

# Always with both libraries, so that `cmake --install build/release` works afterwards.
build_without_tests() {
    need "${library_packages[@]}"
    configure release -DMANIP_BUILD_TESTS=OFF
    cmake --build build/release --target manip manip_static "$@"
}
