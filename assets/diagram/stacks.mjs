// Many devices on one side of a bus stand in columns, each on a feeder, rather than in one row too long to read.

import { roomFor } from "./wording.mjs";

const LONGEST_RACK = 10;
/** From the feeder to the centre of a symbol, and from there to its label. */
export const [BRANCH, LABEL_GAP] = [38, 34];
const ROOM_OF_NEXT_BUS = 200;

/** The row's devices as columns {devices, slot, pitch}, or null if they are few or another bus is in the way. */
export function stacksOf(row, bus, buses) {
  const { devices, side } = row;
  if (devices.length <= LONGEST_RACK) return null;
  const rooms = devices.map((device) => roomFor(device.kind, device.part, "narrow"));
  const most = (size) => rooms.reduce((largest, room) => Math.max(largest, room[size]), 52);
  const [slot, pitch] = [Math.ceil((BRANCH + LABEL_GAP + most("w") + 14) / 20) * 20, Math.ceil(most("h")) + 6];
  const ahead = buses.map((other) => (other.y - bus.y) * side).filter((gap) => gap > 0);
  const clear = Math.floor((Math.min(...ahead) - ROOM_OF_NEXT_BUS) / pitch);
  // The block is about three times as wide as it is tall, like the room that a screen leaves for it.
  const depth = Math.min(clear, Math.round(Math.sqrt((devices.length * slot) / pitch / 3)));
  if (depth < 2) return null;
  return Array.from({ length: Math.ceil(devices.length / depth) }, (_, n) => (
    { devices: devices.slice(n * depth, (n + 1) * depth), slot, pitch }
  ));
}

/** Give each device of a placed column its feeder and position, the first at the top. */
export function standInStack({ devices, x, slot, pitch, row }, bus) {
  devices.forEach((device, n) => {
    const tier = row.side < 0 ? devices.length - 1 - n : n;
    const feeder = x - slot / 2 + 8;
    Object.assign(device, { row, feeder, x: feeder + BRANCH, y: bus.y + row.side * (16 + pitch * (tier + 0.5)) });
  });
}
