// A small solver for the text format. Build and run it with:
//
//   c++ -O2 -o solver examples/solver.cpp
//   pmmwm-bench run --config hard-quick --algorithm "command:./solver {instance} {solution} {time_limit}"
//
// It matches the rows greedily, making room where it must, and gives the heaviest rows to the
// lightest parts first. That takes next to no time, so it has no use for the time limit.

#include <algorithm>
#include <fstream>
#include <iostream>
#include <numeric>
#include <vector>

struct Edge {
    long long weight;
    int column;
};

struct Matching {
    std::vector<std::vector<Edge>> edges;  // by row, the lightest first
    std::vector<Edge> chosen;              // by row
    std::vector<int> row_of, seen_by;      // by column

    // Give the row its lightest free column, or else one whose row can move on.
    bool place(int row, int search) {
        for (bool displace : {false, true}) {
            for (Edge edge : edges[row]) {
                int holder = row_of[edge.column];
                if (holder >= 0) {
                    if (!displace || seen_by[edge.column] == search) continue;
                    seen_by[edge.column] = search;
                    if (!place(holder, search)) continue;
                }
                row_of[edge.column] = row;
                chosen[row] = edge;
                return true;
            }
        }
        return false;
    }
};

int main(int count, char** arguments) {
    std::ifstream instance(count > 2 ? arguments[1] : "");
    long long rows, columns, m, capacity, edge_count;
    if (!(instance >> rows >> columns >> m >> capacity >> edge_count)) {
        std::cerr << "usage: solver INSTANCE SOLUTION [TIME_LIMIT]\n";
        return 2;
    }
    Matching matching{std::vector<std::vector<Edge>>(rows), std::vector<Edge>(rows),
                      std::vector<int>(columns, -1), std::vector<int>(columns, -1)};
    int row;
    for (Edge edge; instance >> row >> edge.column >> edge.weight;) matching.edges[row].push_back(edge);
    for (auto& edges : matching.edges) {
        std::stable_sort(edges.begin(), edges.end(), [](Edge a, Edge b) { return a.weight < b.weight; });
    }
    for (row = 0; row < rows; ++row) matching.place(row, row);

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

    // A search would print such a line for each better solution. std::endl flushes it, so that it
    // is timed when it is printed and not when the program ends.
    std::cout << "objective " << *std::max_element(load.begin(), load.end()) << std::endl;

    std::ofstream solution(arguments[2]);
    for (row = 0; row < rows; ++row) solution << matching.chosen[row].column << ' ' << part_of[row] << '\n';
}
