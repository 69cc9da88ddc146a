// Times Kolmogorov's max-flow library on a grid, for max-flow-peer.bench.ts. It is no part of the product.
// Reads 32-bit integers: the width, the height, the weight of every edge, then each pixel's terminal capacity.
#include <maxflow.h>

#include <algorithm>
#include <cstdio>
#include <ctime>
#include <vector>

int main() {
  int header[3];
  if (std::fread(header, sizeof(int), 3, stdin) != 3) return 1;
  const int width = header[0], pixels = width * header[1], weight = header[2];
  std::vector<int> terminals(pixels);
  while (std::fread(terminals.data(), sizeof(int), pixels, stdin) == terminals.size()) {
    const std::clock_t start = std::clock();
    maxflow::Graph_III graph(pixels, 2 * pixels);
    graph.add_node(pixels);
    for (int pixel = 0; pixel < pixels; pixel++) {
      graph.add_tweights(pixel, std::max(terminals[pixel], 0), std::max(-terminals[pixel], 0));
      if ((pixel + 1) % width) graph.add_edge(pixel, pixel + 1, weight, weight);
      if (pixel + width < pixels) graph.add_edge(pixel, pixel + width, weight, weight);
    }
    const int flow = graph.maxflow();
    std::printf("%d %f\n", flow, double(std::clock() - start) / CLOCKS_PER_SEC);
  }
}
