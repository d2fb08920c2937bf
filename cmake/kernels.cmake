# The vector kernels are one source, compiled once for each instruction set. Only these objects may
# use instructions that the processor could lack; src/kernel/dispatch.c picks one at run time.
macro(manip_add_kernels isa width)
  manip_add_objects(manip_kernels_${isa} kernel/vector/table.c)
  target_compile_definitions(manip_kernels_${isa} PRIVATE
                             MNP_WIDTH=${width} MNP_TABLE=mnp_kernels_${isa})
  # The code is vectorised by hand, and the compilers' own attempts only slow it.
  target_compile_options(manip_kernels_${isa} PRIVATE -ffp-contract=fast -fno-tree-vectorize
                         -fno-tree-slp-vectorize $<$<C_COMPILER_ID:Clang>:-Wno-pass-failed> ${ARGN})
endmacro()

# With AVX2's sixteen registers, scheduling before they are allocated costs more in spills than it gains.
set(schedule "$<$<C_COMPILER_ID:GNU>:-fschedule-insns>" "$<$<C_COMPILER_ID:GNU>:-fsched-pressure>")
manip_add_kernels(baseline 2 ${schedule})
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  manip_add_kernels(avx2 4 -mavx2 -mfma -mtune=haswell)
  manip_add_kernels(avx512 8 -mavx512f -mavx512dq -mavx512vl -mfma -mbmi2 -mtune=skylake-avx512
                    ${schedule})
endif()
