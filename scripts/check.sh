# ./run check NAME [CTEST OPTIONS]: the tests in other builds than the ordinary one.

# run_tests PRESET PATTERN [CTEST OPTIONS]: builds and runs only the tests that match.
run_tests() {
    configure "$1"
    build "$1" $(ninja -C "build/$1" -t targets all | cut -d: -f1 | grep -v / | grep -E "$2")
    ctest --preset "$1" --parallel "$jobs" -R "$2" "${@:3}"
}

# The sanitizers slow the campaign some twenty times, so they get a smaller sample of it.
check_asan() {
    build_all_tests asan
    CAMPAIGN_RUNS=30 ctest --preset asan --parallel "$jobs" -E 'example\.plots' "$@"
}

check_tsan() {
    run_tests tsan '\.thread' "$@"
}

# Without options, a fixed number of runs from a fixed seed. Options go to libFuzzer in their place,
# such as -max_total_time=3600. What it finds is kept in build/fuzz/.
check_fuzz() (
    need clang libclang-rt-dev
    build fuzz fuzz_urdf fuzz_scene
    cd build/fuzz
    (($#)) || { rm -rf corpus && set -- -seed=1 -runs=20000; }
    mkdir -p corpus/urdf corpus/mjcf corpus/scene
    local formats=$root/tests/formats options=(-timeout=10 -verbosity=0 -print_final_stats=1 "$@")
    tests/fuzz_urdf -dict="$formats/urdf.dict" "${options[@]}" corpus/urdf "$formats/corpus" \
        "$root/examples/robots"
    tests/fuzz_urdf -dict="$formats/mjcf.dict" "${options[@]}" corpus/mjcf "$formats/mjcf-corpus"
    tests/fuzz_scene "${options[@]}" corpus/scene "$formats/scene-corpus"
)

# Debian's arm64 libraries go under build/, with package lists of their own, so that the system
# keeps its one architecture. The LAPACK is the reference one, which also tries BLA_VENDOR.
unpack_arm64_libraries() (
    local folder=$root/build/arm64 link
    local packages=(libexpat1{,-dev} liblapacke{,-dev} liblapack{3,-dev} libblas{3,-dev} libtmglib3
        libgfortran5 check libsubunit{0,-dev} libqhull{-r8.0,-dev})
    local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
        -o Dir::State::Lists="$folder/lists" -o Dir::State::status=/dev/null -o Dir::Cache="$folder"
        -o APT::Sandbox::User="$(id -un)")
    echo "Unpacking Debian's arm64 packages into $folder: ${packages[*]}"
    rm -rf "$folder"
    mkdir -p "$folder/lists/partial"
    cd "$folder"
    "${apt[@]}" update
    "${apt[@]}" download "${packages[@]}"
    find . -name '*.deb' -exec dpkg-deb --extract {} unpacked \;
    for link in $(find unpacked -lname '/*'); do
        ln -sfr "unpacked$(readlink "$link")" "$link"
    done
    mv unpacked root
)

check_aarch64() {
    need gcc-aarch64-linux-gnu libc6-dev-arm64-cross qemu-user
    [[ -d build/arm64/root ]] || unpack_arm64_libraries
    run_tests aarch64 '^(support|kernel|dynamics|collision)\.' "$@"
}

check_packages() {
    need g++ gfortran git rustc dpkg-dev file python3-venv
    build_without_tests
    source tests/packages/use_packages.sh "$@"
}

# RUNS from the seed FIRST, shared among the processors; or one case, as a failure prints it.
check_campaign() {
    local runs=${1:-10000} first=${2:-1} program=$root/build/release/tests/campaign.campaign
    local count job children=() status=0
    [[ $runs == *\ * || ($runs =~ ^[1-9][0-9]{0,8}$ && $first =~ ^(0|[1-9][0-9]{0,14})$) ]] ||
        fail 'usage: ./run check campaign [RUNS [FIRST]], or ./run check campaign "SEED FEATURES JOINTS"'
    download_robot_data
    configure release -DMANIP_BUILD_TESTS=ON -DMANIP_ROBOT_DATA="$root/build/robot-data"
    cmake --build build/release --target campaign.campaign
    if [[ $runs == *\ * ]]; then
        (cd build && CAMPAIGN_CASE=$runs "$program")
        return
    fi
    for ((job = jobs; job > 0; job--)); do
        count=$(((runs + job - 1) / job))
        ((count > 0)) || break
        CAMPAIGN_FIRST=$first CAMPAIGN_RUNS=$count "$program" &
        children+=($!)
        first=$((first + count)) runs=$((runs - count))
    done
    for job in "${children[@]}"; do
        wait "$job" || status=1
    done
    return $status
}

# run_seeds TEST PREFIX RUNS FIRST: a test that reads PREFIX_RUNS and PREFIX_FIRST. A failure prints
# its seed, which as FIRST with one run repeats it.
run_seeds() {
    [[ $3 =~ ^[1-9][0-9]{0,8}$ && $4 =~ ^(0|[1-9][0-9]{0,8})$ ]] ||
        fail 'RUNS and FIRST are whole numbers of up to nine digits'
    configure release -DMANIP_BUILD_TESTS=ON
    cmake --build build/release --target "$1"
    env CK_TIMEOUT_MULTIPLIER=0 "$2_RUNS=$3" "$2_FIRST=$4" "build/release/tests/$1"
}

check_online-trajectory() {
    run_seeds trajectory.online_random ONLINE "${1:-1000000}" "${2:-1}"
}

check_paths() {
    run_seeds trajectory.random_paths PATHS "${1:-5000}" "${2:-1}"
}

# Options go to pytest.
check_hardware() {
    use_python_package mujoco
    PYTHONPATH=$PYTHONPATH:$root/examples/hardware PYTHONDONTWRITEBYTECODE=1 \
        python -m pytest -p no:cacheprovider tests/hardware "$@"
}

# Options go to pytest. The demo writes a log that the tests read.
check_tools() {
    need chromium
    build_without_tests example.demo
    use_python_package tools
    PYTHONPYCACHEPREFIX=$root/build/pycache python -m pytest -p no:cacheprovider tests/tools "$@"
}

check_coverage() {
    need gcovr python3-matplotlib
    build_all_tests coverage
    find build/coverage -name '*.gcda' -delete
    ctest --preset coverage --parallel "$jobs" "$@"
    # Threads race on the counters, which can leave a negative count that gcovr would refuse.
    gcovr build/coverage/src --filter src/ --html-details build/coverage/coverage.html --txt \
        --gcov-ignore-parse-errors
}

declare -F "check_${2:-}" >/dev/null || fail "$(usage)"
need "${library_packages[@]}" "${test_packages[@]}"
"check_$2" "${@:3}"
