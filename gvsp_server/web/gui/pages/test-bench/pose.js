// The simulated rig's pose as a position and two angles. The rig stays upright.

import { button } from "../../parts/buttons.js";
import { clamp } from "../../parts/format.js";
import { get, put } from "../../shell/rest.js";
import { schemaField } from "./schemas.js";

const PATH = "/sim/pose";
const DEGREE = Math.PI / 180;
const angle = (limit) => ({ type: "number", minimum: -limit, maximum: limit });

export function poseFields(bodies, home) {
  const { x, y, z } = bodies[`PUT ${PATH}`].oneOf[0].properties.position.properties;
  const declared = {
    x: [x, "x, to the right", "m"],
    y: [y, "y, ahead", "m"],
    z: [z, "z, up", "m"],
    heading: [angle(180), "Turned right", "°"],
    pitch: [angle(90), "Pitched up", "°"],
  };
  const named = Object.entries(declared).map(([name, [schema, label, unit]]) => {
    const onChange = async (value) => put(PATH, aimed({ ...bearings(await get(PATH)), [name]: value }));
    return [name, schemaField(schema, { label, unit, onChange })];
  });

  function follow(pose) {
    const values = bearings(pose);
    for (const [name, field] of named) field.follow(Number(values[name].toFixed(name in pose.position ? 3 : 1)));
  }

  const homeButton = button("Back home", async () => follow(await put(PATH, home)));
  const [position, angles] = [true, false].map((isAxis) =>
    named.filter(([name]) => name in home.position === isAxis).map(([, field]) => field));
  return { position, angles, homeButton, follow };
}

/** The heading is that of the camera's x axis, which holds also when it looks straight down. */
function bearings({ position, orientation: { x, y, z, w } }) {
  const heading = Math.atan2(-2 * (x * y + w * z), 1 - 2 * (y * y + z * z));
  const rise = clamp(1 - 2 * (x * x + y * y), -1, 1);
  return { ...position, heading: heading / DEGREE, pitch: Math.asin(rise) / DEGREE };
}

/** A turn about the vertical, after one about x that raises the camera's z axis to the pitch. */
function aimed({ x, y, z, heading, pitch }) {
  const [turn, tilt] = [-heading, pitch - 90].map((degrees) => (degrees * DEGREE) / 2);
  const { sin, cos } = Math;
  const orientation = {
    x: cos(turn) * sin(tilt), y: sin(turn) * sin(tilt), z: sin(turn) * cos(tilt), w: cos(turn) * cos(tilt),
  };
  return { position: { x, y, z }, orientation };
}
