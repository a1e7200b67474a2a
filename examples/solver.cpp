// A small solver for the text format. Build and run it with:
//
//   c++ -O2 -std=c++17 -o solver examples/solver.cpp
//   pmmwm-bench run --config hard-quick --algorithm "command:./solver {instance} {solution} {time_limit}"
//
// It matches the rows greedily, making room where it must, and gives the heaviest rows to the
// lightest parts first. Then it swaps rows between parts for as long as that helps and time is left.
//
// A program's time runs from its start, so reading the instance is part of it. One fread with
// from_chars reads a large instance many times faster than a stream's >> does.

#include <algorithm>
#include <charconv>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <numeric>
#include <string>
#include <vector>

// This is set before main runs, so the limit is counted as the supervisor counts it.
const auto started = std::chrono::steady_clock::now();

double seconds_used() {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - started).count();
}

// The whole numbers of a file, each of which is followed by one space or line break.
class Numbers {
    std::string text;
    const char* at;

  public:
    Numbers(std::FILE* file, std::size_t size) : text(size, '\0') {
        text.resize(std::fread(text.data(), 1, size, file));
        at = text.data();
    }

    long long next() {
        long long number = 0;
        at = std::from_chars(at, text.data() + text.size(), number).ptr + 1;
        return number;
    }
};

struct Edge {
    long long weight;
    int column;
};

struct Matching {
    std::vector<std::vector<Edge>> edges;  // by row
    std::vector<Edge> chosen;              // by row
    std::vector<int> row_of, seen_by;      // by column

    // Give the row its lightest free column, or else one whose row can move on.
    bool place(int row, int search) {
        const Edge* lightest = nullptr;
        for (const Edge& edge : edges[row]) {
            bool is_free = row_of[edge.column] < 0;
            if (is_free && (!lightest || edge.weight < lightest->weight)) lightest = &edge;
        }
        if (lightest) return take(row, *lightest);
        for (Edge edge : edges[row]) {
            if (seen_by[edge.column] == search) continue;
            seen_by[edge.column] = search;
            if (place(row_of[edge.column], search)) return take(row, edge);
        }
        return false;
    }

    bool take(int row, Edge edge) {
        row_of[edge.column] = row;
        chosen[row] = edge;
        return true;
    }
};

// Swap a row of the heaviest part with a lighter one, if both parts then end below its load.
bool improve(const std::vector<Edge>& chosen, std::vector<int>& part_of, std::vector<long long>& load) {
    int heaviest = std::max_element(load.begin(), load.end()) - load.begin();
    for (std::size_t row = 0; row < chosen.size(); ++row) {
        if (part_of[row] != heaviest) continue;
        for (std::size_t other = 0; other < chosen.size(); ++other) {
            long long gain = chosen[row].weight - chosen[other].weight;
            if (gain <= 0 || load[part_of[other]] + gain >= load[heaviest]) continue;
            load[heaviest] -= gain;
            load[part_of[other]] += gain;
            std::swap(part_of[row], part_of[other]);
            return true;
        }
    }
    return false;
}

int main(int count, char** arguments) {
    std::FILE* file = count > 2 ? std::fopen(arguments[1], "rb") : nullptr;
    if (!file) {
        std::cerr << "usage: solver INSTANCE SOLUTION [TIME_LIMIT]\n";
        return 2;
    }
    double time_limit = count > 3 ? std::atof(arguments[3]) : 1e9;
    Numbers instance(file, std::filesystem::file_size(arguments[1]));
    std::fclose(file);
    long long rows = instance.next();
    long long columns = instance.next();
    long long m = instance.next();
    long long capacity = instance.next();
    long long edge_count = instance.next();
    Matching matching{std::vector<std::vector<Edge>>(rows), std::vector<Edge>(rows),
                      std::vector<int>(columns, -1), std::vector<int>(columns, -1)};
    for (auto& edges : matching.edges) edges.reserve(edge_count / rows);
    for (long long read = 0; read < edge_count; ++read) {
        int row = instance.next();
        int column = instance.next();
        matching.edges[row].push_back({instance.next(), column});
    }
    for (int row = 0; row < rows; ++row) matching.place(row, row);

    std::vector<int> order(rows), part_of(rows);
    std::iota(order.begin(), order.end(), 0);
    std::stable_sort(order.begin(), order.end(), [&](int a, int b) {
        return matching.chosen[a].weight > matching.chosen[b].weight;
    });
    std::vector<long long> load(std::min(m, rows)), size(load.size());
    for (int next : order) {
        int lightest = -1;
        for (int part = 0; part < static_cast<int>(load.size()); ++part) {
            if (size[part] < capacity && (lightest < 0 || load[part] < load[lightest])) lightest = part;
        }
        part_of[next] = lightest;
        load[lightest] += matching.chosen[next].weight;
        ++size[lightest];
    }

    // std::endl flushes each line, so that it is timed when it is printed.
    do {
        std::cout << "objective " << *std::max_element(load.begin(), load.end()) << std::endl;
    } while (seconds_used() < time_limit && improve(matching.chosen, part_of, load));

    std::ofstream solution(arguments[2]);
    for (int row = 0; row < rows; ++row) solution << matching.chosen[row].column << ' ' << part_of[row] << '\n';
}
