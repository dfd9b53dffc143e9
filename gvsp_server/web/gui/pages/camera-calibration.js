import { preview } from "../parts/preview.js";

export default function show(page) {
  page.root.append(preview(page, "left", "Left image"));
}
