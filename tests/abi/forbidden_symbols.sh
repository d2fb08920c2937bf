#!/usr/bin/env bash
# forbidden_symbols.sh STATIC. The library has no way to print, end the process or read a clock, and
# no variable outside its handles. Only batches start threads, and OpenMP, which exits, has no part.
set -euo pipefail

forbidden='stdout|stderr|_*v?printf(_chk)?|puts|putchar|perror|v?syslog'
forbidden+='|_?exit|_Exit|quick_exit|abort|__assert_fail|raise|signal|sigaction'
forbidden+='|GOMP_.*|__kmpc_.*|thrd_create|fork|clock|clock_gettime|gettimeofday|time|setlocale|s?rand'

calls=$(nm --undefined-only --format=just-symbols "$1" | sort -u)
# Tables of pointers lie in .data.rel.ro, which is constant once it is loaded.
symbols=$(objdump --syms "$1" | grep -vF .data.rel.ro)
grep -qx free <<<"$calls" && grep -qw manip_version <<<"$symbols" || exit 2

status=0
if grep -xE "$forbidden" <<<"$calls"; then status=1; fi
if grep -E ' O (\.data|\.bss|\*COM\*)|\s\.t(data|bss)\s' <<<"$symbols"; then status=1; fi
callers() { nm --undefined-only --print-file-name "$1" | grep -w "$2" | cut -d: -f2; }
[[ $(callers "$1" pthread_create) == parallel.c.o ]] || status=1
[[ $(callers "$1" mnp_run_parallel) == batch.c.o ]] || status=1
exit $status
