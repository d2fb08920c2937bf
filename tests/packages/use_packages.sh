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
    cp "$root/tests/packages/CMakeLists.txt" .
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

way_fetch() {
    run_cmake_project -DMANIP_URL="$url" -DMANIP_TAG="$commit"
    [[ -d build/_deps/manip-build/src && ! -e build/_deps/manip-build/tests ]]
    [[ ! -e build/_deps/manip-build/examples ]]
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

# Installs $1 into a fresh environment, and runs the first program of docs/guide/python.md there.
run_python_package() {
    "$(system_python)" -m venv venv
    venv/bin/pip install --quiet --disable-pip-version-check "$1"
    awk '/^```python$/ { inside = 1; next } inside && /^```/ { exit } inside' \
        "$root/docs/guide/python.md" >loop.py
    venv/bin/python loop.py
    # Only the C library and libgcc may come from the system.
    ldd venv/lib/python*/site-packages/manip/*.so >libraries
    grep -q 'manip\.libs/libopenblas' libraries
    if grep -vE 'manip\.libs/|linux-vdso|ld-linux|lib(c|m|gcc_s)\.so' libraries; then
        fail "the package lacks those libraries"
    fi
}

way_wheel() {
    "$(system_python)" -m venv builder
    builder/bin/pip wheel --quiet --disable-pip-version-check --no-deps "$root"
    rm -r builder
    run_python_package libmanip-*.whl
}

way_pip() {
    run_python_package "git+$url@$commit"
}

(($#)) || set -- $(compgen -A function way_ | cut -d_ -f2-)
for way; do
    echo "== $way"
    (
        enter_empty_folder "$way"
        "way_$way"
    )
done
echo "packages: $# passed, 0 failed"
