// Times LEMON on a problem file: `lemon simplex|scaling FILE`. Prints the objective and the seconds.

#include <lemon/cost_scaling.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdio>
#include <string>
#include <vector>

using Graph = lemon::SmartDigraph;
using Row = std::array<long long, 4>;

template <typename Solver, typename Flow>
long long solve(long long nodes, const std::vector<Row>& arcs) {
  Graph graph;
  graph.reserveNode(nodes);
  graph.reserveArc(arcs.size());
  for (long long node = 0; node < nodes; ++node) graph.addNode();
  for (const Row& arc : arcs) graph.addArc(graph.nodeFromId(arc[0]), graph.nodeFromId(arc[1]));
  Graph::ArcMap<Flow> capacity(graph);
  Graph::ArcMap<int> cost(graph);
  for (size_t arc = 0; arc < arcs.size(); ++arc) {
    capacity[graph.arcFromId(arc)] = arcs[arc][2];
    cost[graph.arcFromId(arc)] = -arcs[arc][3];
  }
  Solver solver(graph);
  solver.upperMap(capacity).costMap(cost);
  return solver.run() == Solver::OPTIMAL ? -solver.template totalCost<long long>() : -1;
}

template <typename Flow>
long long solve(bool simplex, long long nodes, const std::vector<Row>& arcs) {
  return simplex ? solve<lemon::NetworkSimplex<Graph, Flow, int>, Flow>(nodes, arcs)
                 : solve<lemon::CostScaling<Graph, Flow, int>, Flow>(nodes, arcs);
}

int main(int count, char** arguments) {
  FILE* file = count == 3 ? std::fopen(arguments[2], "rb") : nullptr;
  Row header;
  if (!file || std::fread(&header, sizeof(Row), 1, file) != 1) return 2;
  std::vector<Row> arcs(header[1]);
  if (std::fread(arcs.data(), sizeof(Row), arcs.size(), file) != arcs.size()) return 2;
  const bool simplex = std::string(arguments[1]) == "simplex";
  // Like us, LEMON gets 32-bit flows where they fit.
  long long total = 0;
  for (const Row& arc : arcs) total += arc[2];

  long long objective = 0;
  double best = 1e9, spent = 0;
  while (spent < 0.5) {
    const auto start = std::chrono::steady_clock::now();
    objective = total < (1LL << 31) ? solve<int>(simplex, header[0], arcs)
                                    : solve<long long>(simplex, header[0], arcs);
    const std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
    best = std::min(best, took.count());
    spent += took.count();
  }
  std::printf("%lld %.9f\n", objective, best);
}
