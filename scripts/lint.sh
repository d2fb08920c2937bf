# ./run lint [STEP...]. Every step runs, even after one has failed.

sources() {
    find * -path build -prune -o -type f -regextype egrep -regex ".*\.($1)" -print | sort
}

lint_format() {
    sources 'c|h|cpp|hpp' | xargs clang-format --dry-run --Werror
}

lint_layers() {
    "$(system_python)" -B scripts/check_layers.py
}

# Each public header stands alone in C99 and C++, is part of manip.h, and has no hidden padding.
lint_headers() {
    local header status=0 flags=(-Iinclude -fsyntax-only -pedantic-errors -Wall -Wextra -Werror)
    for header in include/manip/*.h; do
        header=${header#include/}
        gcc -x c -std=c99 -Wpadded "${flags[@]}" - <<<"#include <$header>" || status=1
        g++ -x c++ -std=c++11 "${flags[@]}" - <<<"#include <$header>" || status=1
        [[ $header == manip/manip.h ]] || grep -q "<$header>" include/manip/manip.h ||
            { echo "manip.h lacks $header" && status=1; }
    done
    return $status
}

lint_python() {
    use_venv lint
    # mypy needs the package's sources beside the stub of its extension module.
    local package=build/stubs/manip
    rm -rf $package && mkdir -p build/stubs && cp -r bindings/python/manip $package &&
        python -B bindings/python/generate/module.py build/stubs/wrappers.c $package/__init__.pyi &&
        ruff check && ruff format --check &&
        mypy $package $(sources 'pyi?' | grep -v -e 'tests/' -e '^bindings/python/manip/')
}

lint_gcc() {
    configure gcc && cmake --build build/gcc -- --quiet -k 0
}

lint_clang() {
    configure clang && cmake --build build/clang -- --quiet -k 0
}

# One file at a time: given several, the analyzer of clang 14 misreads va_start.
lint_tidy() {
    configure clang
    sources c | xargs -n 1 -P "$jobs" clang-tidy --quiet -p build/clang 2>&1 |
        sed '/^[0-9]* warnings\? generated\.$/d'
}

need "${library_packages[@]}" "${test_packages[@]}" g++ clang clang-format clang-tidy
shift
(($#)) || set -- format layers headers python gcc clang tidy
failed=()
for step; do
    echo "== lint $step"
    "lint_$step" || failed+=("$step")
done
((${#failed[@]} == 0)) || fail "lint failed: ${failed[*]}"
