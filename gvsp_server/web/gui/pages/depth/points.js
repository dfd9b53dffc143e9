// Points from a grid of disparities, and their image from another viewpoint. It needs no GPU.

const bytesOf = (base64) => Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));

/** In metres, x to the right, y down, z ahead. Colours are pixels of an ImageData. */
export function unproject({ width, height, focal_px, principal_px: [u, v], depth_times_disparity_m, ...encoded }) {
  const [disparities, shades] = [new Uint16Array(bytesOf(encoded.disparities).buffer), bytesOf(encoded.shades)];
  const channels = shades.length / (width * height);
  const [positions, colours] = [new Float32Array(disparities.length * 3), new Uint8Array(disparities.length * 4)];
  let count = 0;
  disparities.forEach((disparity, index) => {
    if (!disparity) return;
    const z = depth_times_disparity_m / disparity;
    positions[count * 3] = (((index % width) - u) * z) / focal_px;
    positions[count * 3 + 1] = ((Math.floor(index / width) - v) * z) / focal_px;
    positions[count * 3 + 2] = z;
    for (let part = 0; part < 3; part++) colours[count * 4 + part] = shades[index * channels + (part % channels)];
    colours[count++ * 4 + 3] = 255;
  });
  const medianM = depth_times_disparity_m / disparities.filter(Boolean).sort()[count >> 1];
  return { count, positions, colours: new Uint32Array(colours.buffer), medianM, focalPx: focal_px, width };
}

/** The viewpoint circles the place `pivotM` ahead of the camera. Each point is a square as wide as its pixel. */
export function render(image, cloud, { yaw, pitch, zoom, pivotM }) {
  const { width, height } = image;
  const pixels = new Uint32Array(image.data.buffer).fill(0);
  const nearest = new Float32Array(width * height).fill(Infinity);
  const [sinYaw, cosYaw, sinPitch, cosPitch] = [Math.sin(yaw), Math.cos(yaw), Math.sin(pitch), Math.cos(pitch)];
  const magnification = (zoom * width) / cloud.width;
  const focalPx = cloud.focalPx * magnification;
  for (let index = 0; index < cloud.count; index++) {
    const [x, y, z] = [cloud.positions[index * 3], cloud.positions[index * 3 + 1], cloud.positions[index * 3 + 2]];
    const ahead = (z - pivotM) * cosYaw + x * sinYaw;
    const depth = ahead * cosPitch + y * sinPitch + pivotM * 1.5;
    if (depth < pivotM / 10) continue;
    const side = Math.min(Math.ceil((magnification * z) / depth + 0.3), 12);
    const left = Math.round((width - side) / 2 + ((x * cosYaw - (z - pivotM) * sinYaw) * focalPx) / depth);
    const top = Math.round((height - side) / 2 + ((y * cosPitch - ahead * sinPitch) * focalPx) / depth);
    if (left < 0 || top < 0 || left + side > width || top + side > height) continue;
    for (let start = top * width + left, rows = side; rows > 0; rows--, start += width) {
      for (let at = start; at < start + side; at++) {
        if (depth >= nearest[at]) continue;
        nearest[at] = depth;
        pixels[at] = cloud.colours[index];
      }
    }
  }
}
