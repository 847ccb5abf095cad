// Measures the page as the browser has laid it out, and opens every view of every function.
probe.run(({ all, say, press, go }) => {
  const isInside = ({ x, y }, [left, top, width, height]) =>
    x > left + 1 && x < left + width - 1 && y > top + 1 && y < top + height - 1;
  const overlap = ([x, y, width, height], [left, top, across, down]) =>
    x < left + across && left < x + width && y < top + down && top < y + height;
  const faults = {
    "edges behind a block": 0,
    "edges with a loose end": 0,
    "blocks that overlap": 0,
  };
  const seen = new Set();
  for (const { nodes, edges } of page.graphs) {
    const boxes = nodes.map(([, bounds]) => bounds);
    const grown = boxes.map(([x, y, width, height]) => [x - 2, y - 2, width + 4, height + 4]);
    faults["blocks that overlap"] += boxes.filter((a) =>
      boxes.some((b) => a !== b && overlap(a, b)),
    ).length;
    for (const [d] of edges) {
      const path = shape("path", { d });
      const length = path.getTotalLength();
      // No box is as little as this across.
      const count = Math.ceil(length / 20);
      const points = Array.from({ length: count + 1 }, (_, at) =>
        path.getPointAtLength((length * at) / count),
      );
      const touchesBox = (point) => grown.some((box) => isInside(point, box));
      faults["edges behind a block"] += points.some((point) =>
        boxes.some((box) => isInside(point, box)),
      );
      faults["edges with a loose end"] += !touchesBox(points[0]) || !touchesBox(points.at(-1));
      seen.add(
        d.includes("A")
          ? "self-loops"
          : d.includes("C")
            ? "curves"
            : d.includes("H")
              ? "lanes"
              : "lines",
      );
    }
  }
  say(`measured: ${[...seen].sort().join(", ")}`);
  for (const [fault, count] of Object.entries(faults)) say(`${fault}: ${count}`);

  const isInSight = (it) =>
    it.getBoundingClientRect().right <= all("#middle")[0].getBoundingClientRect().right;
  go("tangle/5/0");
  say(`at least four passes in sight: ${all(".columns > div").filter(isInSight).length >= 4}`);
  press("4");
  const lanes = all(".lane");
  const cutOff = lanes.filter((it) => !isInSight(it));
  say(`over 12 lanes: ${lanes.length > 12}; out of sight: ${cutOff.length}`);

  for (const _ of page.functions) {
    press("]");
    for (const key of "123456789") {
      press(key);
      if (!all("#middle > *").length) say(`nothing at ${location.hash}`);
    }
  }
});
