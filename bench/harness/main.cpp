#include "harness/bench.hpp"

#include <iostream>
#include <map>
#include <sstream>

namespace {

const char usage[] = "usage: ./run bench [--robot A,B] [--operation A,B] [--library A,B] "
                     "[--rounds N]";

std::map<std::string, void (*)(Bench &)> &benchmarks() {
    static std::map<std::string, void (*)(Bench &)> all;
    return all;
}

void add_names(std::set<std::string> &names, const std::string &list) {
    std::istringstream stream(list);
    for (std::string name; std::getline(stream, name, ',');)
        names.insert(name);
}

Bench from_arguments(int count, char **arguments) {
    Bench bench;
    for (int i = 1; i < count; i += 2) {
        std::string option = i + 1 < count ? arguments[i] : "";
        if (option == "--robot")
            add_names(bench.robots, arguments[i + 1]);
        else if (option == "--operation")
            add_names(bench.operations, arguments[i + 1]);
        else if (option == "--library")
            add_names(bench.libraries, arguments[i + 1]);
        else if (option == "--rounds" && std::atoi(arguments[i + 1]) > 0)
            bench.rounds = std::atoi(arguments[i + 1]);
        else
            throw std::runtime_error(usage);
    }
    return bench;
}

} // namespace

bool register_benchmark(const char *name, void (*benchmark)(Bench &)) {
    return benchmarks().emplace(name, benchmark).second;
}

int main(int count, char **arguments) {
    try {
        Bench bench = from_arguments(count, arguments);
        std::cout << "libmanip uses " << manip_model_isa(subject(Role::arm).model.get())
                  << "; the peers' headers were compiled by " << __VERSION__ << ".\n"
                  << "The spread is the distance between the quartiles of " << bench.rounds
                  << " rounds; the ratio is to the first line of each job.\n\n";
        for (const auto &[name, benchmark] : benchmarks())
            benchmark(bench);
        bench.write_csv(RESULTS);
    } catch (const std::exception &error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
