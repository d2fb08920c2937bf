#!/usr/bin/env bash
# forbidden_symbols.sh STATIC. The library has no way to print, end the process, start a thread or read a clock,
# and no variable outside its handles.
set -euo pipefail

forbidden='stdout|stderr|_*v?printf(_chk)?|puts|putchar|perror|v?syslog'
forbidden+='|_?exit|_Exit|quick_exit|abort|__assert_fail|raise|signal|sigaction'
forbidden+='|pthread_create|thrd_create|fork|clock|clock_gettime|gettimeofday|time|setlocale|s?rand'

calls=$(nm --undefined-only --format=just-symbols "$1" | sort -u)
# Tables of pointers lie in .data.rel.ro, which is constant once it is loaded.
symbols=$(objdump --syms "$1" | grep -vF .data.rel.ro)
grep -qx free <<<"$calls" && grep -qw manip_version <<<"$symbols" || exit 2

status=0
if grep -xE "$forbidden" <<<"$calls"; then status=1; fi
if grep -E ' O (\.data|\.bss|\*COM\*)|\s\.t(data|bss)\s' <<<"$symbols"; then status=1; fi
exit $status
