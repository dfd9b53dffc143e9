import { button } from "../../parts/buttons.js";
import { setText } from "../../parts/dom.js";
import { card, row } from "../../parts/layout.js";
import { removePassword, setPassword } from "../../shell/password.js";

export function accessCard(page) {
  const action = button("", () => (page.state.has_password ? removePassword() : setPassword()));
  page.onState(({ has_password }) => setText(action, has_password ? "Remove the password…" : "Set a password…"));
  const hint = "A password guards these pages against accidents. The REST API stays open.";
  return card({ title: "Access", hint }, row(action));
}
