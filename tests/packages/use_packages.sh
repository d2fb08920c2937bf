# ./run check packages [WAY...]: runs the README's control loop in an empty folder outside the
# checkout, in each way that a user can get the library. The ways through git take the last commit.

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
url=file://$root
commit=$(git rev-parse HEAD)
loop=examples/languages/loop

# The copy is moved after the install, so that no path of its first place can be relied on.
cmake --install build/release --prefix "$work/first" >/dev/null
mv "$work/first" "$work/installed"
installed_lib=$(dirname "$(find "$work/installed" -name libmanip.so.1)")

enter_empty_folder() {
    mkdir -p "$work/$1/examples"
    cd "$work/$1"
    cp -r "$root/examples/robots" "$root/examples/languages" examples
    awk '/^```c$/ { inside = 1; next } inside && /^```/ { exit } inside' "$root/README.md" >loop.c
}

run_cmake_project() {
    cp "$root"/tests/packages/{CMakeLists.txt,ieee.c} .
    cmake -S . -B build -G Ninja "$@" >/dev/null
    cmake --build build -- --quiet
    build/loop_manip
    build/loop_manip_static
}

use_installed_library() {
    export PKG_CONFIG_PATH=$installed_lib/pkgconfig LD_LIBRARY_PATH=$installed_lib
}

way_cmake() {
    run_cmake_project -DCMAKE_PREFIX_PATH="$work/installed"
    readelf --dynamic build/loop_manip | grep -F '[libmanip.so.1]' >/dev/null
}

way_static() {
    gcc -static loop.c -o loop \
        $(PKG_CONFIG_PATH=$installed_lib/pkgconfig pkg-config --static --cflags --libs manip)
    ./loop
}

way_deb() {
    cpack -G DEB --config "$root/build/release/CPackConfig.cmake" >/dev/null
    dpkg-deb --field libmanip_*.deb Depends | grep libexpat1
    dpkg-deb --extract libmanip_*.deb unpacked
    run_cmake_project -DCMAKE_PREFIX_PATH="$PWD/unpacked/usr"
}

way_tarball() {
    cpack -G TGZ --config "$root/build/release/CPackConfig.cmake" >/dev/null
    tar -xf libmanip-*.tar.gz
    run_cmake_project -DCMAKE_PREFIX_PATH="$(realpath libmanip-*/)"
}

# The parent asks for fast arithmetic both in its flags and in its CMakeLists.txt.
way_fetch() {
    run_cmake_project -DMANIP_URL="$url" -DMANIP_TAG="$commit" -DCMAKE_C_FLAGS=-Ofast
    [[ -d build/_deps/manip-build/src && ! -e build/_deps/manip-build/tests ]]
    [[ ! -e build/_deps/manip-build/examples ]]
    build/ieee
    nm build/_deps/manip-build/src/libmanip.so >symbols
    if grep set_fast_math symbols; then fail "loading the library would flush subnormal numbers"; fi
    cmake --install build --prefix "$PWD/parent" >/dev/null
    rm -rf build
    [[ -e parent/lib/libmanip.so.1 && ! -e parent/include ]]
    parent/bin/loop_manip
}

# refused MESSAGE COMMAND...
refused() {
    if "${@:2}" >refusal 2>&1; then fail "this should have failed: ${*:2}"; fi
    grep -q "$1" refusal || fail "$(cat refusal)"
}

way_refusals() {
    local flag
    for flag in -ffast-math -ffinite-math-only -funsafe-math-optimizations; do
        refused 'needs IEEE' gcc -fsyntax-only $flag -I"$root"/{src,include} "$root/src/math/pose.c"
    done
    printf '#define XML_%s_VERSION %d\n' MAJOR 2 MINOR 3 MICRO 0 >expat.h
    refused 'unsuitable version "2.3.0"' cmake -S "$root" -B build -G Ninja -DEXPAT_INCLUDE_DIR="$PWD"
}

way_demo() {
    rm "$root"/build/release/src/libmanip.{a,so*}
    "$root/run" demo >/dev/null
    cmake --install "$root/build/release" --prefix "$PWD/installed" >/dev/null
    run_cmake_project -DCMAKE_PREFIX_PATH="$PWD/installed"
}

# from_conda_forge FOLDER PACKAGE...
from_conda_forge() {
    local conda
    conda=$(type -P micromamba mamba conda | head -n 1) || true
    [[ -n $conda ]] || fail "This needs micromamba, mamba or conda."
    "$conda" create --yes --quiet --prefix "$1" --override-channels --channel conda-forge "${@:2}" \
        >/dev/null
}

# conda-forge's OpenBLAS holds LAPACKE. The system's own LAPACKE must not be mixed in.
way_openblas() {
    from_conda_forge "$PWD/conda" openblas expat
    cmake -S "$root" -B library -G Ninja -DCMAKE_PREFIX_PATH="$PWD/conda" -DMANIP_BUILD_TESTS=OFF \
        -DMANIP_BUILD_EXAMPLES=OFF -DCMAKE_BUILD_TYPE=Debug -DCMAKE_C_FLAGS=-DMNP_QUICK_BUILD \
        -DCMAKE_INSTALL_RPATH_USE_LINK_PATH=ON >/dev/null
    cmake --build library -- --quiet
    cmake --install library --prefix "$PWD/installed" >/dev/null
    ldd installed/lib*/libmanip.so >libraries
    grep -qF "$PWD/conda/lib/libopenblas" libraries
    if grep liblapacke libraries; then fail "LAPACKE should come from OpenBLAS"; fi
    run_cmake_project -DCMAKE_PREFIX_PATH="$PWD/installed"
}

way_cpp() {
    use_installed_library
    g++ -Wall -Wextra -Werror $loop.cpp $(pkg-config --cflags --libs manip) -o loop
    ./loop
}

way_rust() {
    use_installed_library
    rustc --edition 2021 -D warnings $loop.rs -L "$(pkg-config --variable=libdir manip)"
    ./loop
}

way_ctypes() {
    use_installed_library
    "$(system_python)" $loop.py
}

# run_python_package PYTHON REQUIREMENT...: installs them into a fresh environment, and runs the
# first program of docs/guide/python.md there.
run_python_package() {
    "$1" -m venv --clear venv
    venv/bin/pip install --quiet --disable-pip-version-check "${@:2}"
    awk '/^```python$/ { inside = 1; next } inside && /^```/ { exit } inside' \
        "$root/docs/guide/python.md" >loop.py
    venv/bin/python loop.py
    venv/bin/python "$root/tests/packages/check_installed.py"
    venv/bin/python -c 'import sys, numpy; print("Python", sys.version.split()[0], "NumPy", numpy.__version__)'
}

# run_command WHEEL: in the environment of run_python_package, first without the extra.
run_command() {
    refused 'pip install "libmanip\[tools\]"' venv/bin/manip view examples/robots/arm7.urdf --port 0
    venv/bin/pip install --quiet --disable-pip-version-check "$1[tools]"
    venv/bin/python "$root/tests/packages/check_command.py"
}

# Built with the newest Python and NumPy, and run with those and with the oldest that it claims.
way_wheel() {
    local oldest_python oldest_numpy
    oldest_python=$(sed -n 's/^requires-python = ">=\(.*\)"/\1/p' "$root/pyproject.toml")
    oldest_numpy=$(sed -n 's/^dependencies = .*"numpy>=\([0-9.]*\)".*/\1/p' "$root/pyproject.toml")
    from_conda_forge "$PWD/newest" python pip
    from_conda_forge "$PWD/oldest" "python=$oldest_python"
    newest/bin/pip wheel --quiet --disable-pip-version-check --no-deps "$root"
    local wheel=(libmanip-*.whl)
    (cd "$root" && use_venv wheel && auditwheel show "$OLDPWD/$wheel") | tr '\n' ' ' >audit
    grep -qE "platform +tag: +\"$(grep -o 'manylinux_[0-9a-z_]*' <<<"$wheel" | head -n 1)\"" audit ||
        fail "$(cat audit)"
    run_python_package newest/bin/python "$wheel"
    run_command "$wheel"
    rm -r newest
    run_python_package oldest/bin/python "$wheel" "numpy==$oldest_numpy" pytest
    venv/bin/python -B -m pytest -q -p no:cacheprovider "$root/tests/python"
}

way_pip() {
    run_python_package "$(system_python)" "git+$url@$commit"
}

(($#)) || set -- $(compgen -A function way_ | cut -d_ -f2-)
for way; do
    echo "== $way"
    start=$SECONDS
    (
        enter_empty_folder "$way"
        "way_$way"
    )
    echo "== $way took $((SECONDS - start)) s"
done
echo "packages: $# passed, 0 failed"
