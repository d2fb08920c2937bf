// TSID's side of the benchmark.
#pragma once

#include "whole-body/problem.hpp"

// eiquadprog-fast, and eiquadprog-rt with its sizes fixed at compile time.
enum class TsidSolver { fast, fixed_size };

// The fixed-size solver takes the usual priorities only.
std::unique_ptr<Player> tsid_player(const Problem &problem, const Lap &lap, Priorities priorities,
                                    TsidSolver solver);
