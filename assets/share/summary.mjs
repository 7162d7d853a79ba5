// What tells one recent case from another: a line of words, and the outline that its thumbnail draws.

export const summaryOf = (scene) => ({ about: about(scene), outline: outline(scene) });

function about(scene) {
  const devices = (kind) => scene.devices.filter((device) => device.kind === kind).length;
  const counts = [
    [scene.buses.length, "bus", "buses"],
    [scene.lines.length, "line", "lines"],
    [devices("generator"), "generator", "generators"],
    [devices("load"), "load", "loads"],
    [devices("storage"), "storage unit", "storage units"],
  ];
  const parts = counts.filter(([count]) => count).map(([count, one, many]) => `${count} ${count === 1 ? one : many}`);
  return [parts.join(", "), prices(scene)].filter(Boolean).join(" · ");
}

/** A scene has a legend only if its prices differ. */
function prices({ legend, buses }) {
  if (legend) return `${legend.low} to ${legend.high}`;
  const priced = buses.flatMap((bus) => bus.states).find((state) => state.price);
  return priced ? `${priced.price} /MWh` : "";
}

function outline(scene) {
  const numbers = new Map(scene.buses.map((bus, n) => [bus.id, n]));
  const buses = scene.buses.map(({ x, y, states }) => ({ x, y, colour: states[0].colour, devices: [] }));
  for (const { bus, kind, colour } of scene.devices) buses[numbers.get(bus)].devices.push({ kind, colour });
  return { buses, lines: scene.lines.map((line) => [numbers.get(line.from), numbers.get(line.to)]) };
}
