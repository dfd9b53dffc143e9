// The pose formats. A pose has a list of numbers under each format's name; the device converts between them.

import { selectField } from "../../parts/fields.js";
import { post } from "../../shell/rest.js";
import { memory } from "../wizard/memory.js";

const parts = (names, unit, decimals) => names.map((name) => ({ name, unit, decimals }));

const MILLIMETRES = parts(["X", "Y", "Z"], "mm", 3);

export const FORMATS = {
  xyzabc: [...MILLIMETRES, ...parts(["A", "B", "C"], "°", 4)],
  xyzrpy: [...MILLIMETRES, ...parts(["RX", "RY", "RZ"], "°", 4)],
  rotation_vector: [...MILLIMETRES, ...parts(["RX", "RY", "RZ"], "rad", 6)],
  quaternion_wxyz: [...MILLIMETRES, ...parts(["QW", "QX", "QY", "QZ"], "", 7)],
  quaternion: [...parts(["X", "Y", "Z"], "m", 6), ...parts(["QX", "QY", "QZ", "QW"], "", 7)],
};

export const chosenFormat = memory("hand-eye.format", "xyzabc");

export function formatField(onChange) {
  return selectField({
    label: "Pose format",
    help: "XYZABC is the rotation Rz(A) Ry(B) Rx(C), as KUKA has it. Roll, pitch, yaw is the same in reverse order, as "
      + "FANUC and Yaskawa have it. Universal Robots gives a rotation vector, and ABB a quaternion with w first.",
    choices: [
      ["xyzabc", "XYZABC"],
      ["xyzrpy", "XYZ + roll, pitch, yaw"],
      ["rotation_vector", "XYZ + rotation vector"],
      ["quaternion", "XYZ + quaternion"],
      ["quaternion_wxyz", "XYZ + w-first quaternion"],
    ],
    value: chosenFormat.get(),
    onChange(format) {
      chosenFormat.set(format);
      return onChange(format);
    },
  });
}

export const poseOf = (format, numbers) => post("/gui/wizards/pose", { [format]: numbers });

export function rounded(pose, format) {
  return FORMATS[format].map(({ decimals }, index) => Number(pose[format][index].toFixed(decimals)) + 0);
}

/** From and to a pose as the services write it. */
export function fromPlacement({ position: p, orientation: q }) {
  return poseOf("quaternion", [p.x, p.y, p.z, q.x, q.y, q.z, q.w]);
}

export function toPlacement({ quaternion: [x, y, z, qx, qy, qz, w] }) {
  return { position: { x, y, z }, orientation: { x: qx, y: qy, z: qz, w } };
}

export function separation({ quaternion: one }, { quaternion: other }) {
  const cosine = Math.abs([3, 4, 5, 6].reduce((sum, index) => sum + one[index] * other[index], 0));
  return {
    distanceMm: 1000 * Math.hypot(...[0, 1, 2].map((index) => one[index] - other[index])),
    angleDeg: (2 * Math.acos(Math.min(cosine, 1)) * 180) / Math.PI,
  };
}
