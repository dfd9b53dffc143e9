// The password that guards the page against accidents. It is no security: the REST API never asks for it.

import { button, confirm } from "../parts/buttons.js";
import { el, setText } from "../parts/dom.js";
import { passwordField } from "../parts/fields.js";
import { row } from "../parts/layout.js";
import { lock } from "./lock.js";
import { ApiError, post, remove } from "./rest.js";

const PATH = "/v2/system/ui_lock";

/** FNV-1a of 64 bits, because a page without TLS has no `crypto.subtle`. */
function hashOf(password) {
  const mix = (hash, byte) => BigInt.asUintN(64, (hash ^ BigInt(byte)) * 0x100000001b3n);
  return new TextEncoder().encode(password.normalize()).reduce(mix, 0xcbf29ce484222325n).toString(16).padStart(16, "0");
}

/** Resolves to false if the user cancels, and throws if the password is wrong. */
async function askForPassword(question, explanation, verb) {
  const password = passwordField({ label: "Password" });
  if (!(await confirm(question, explanation, verb, password))) return false;
  if (!(await post(`${PATH}?hash=${hashOf(password.value)}`)).valid) throw new ApiError("the password is wrong");
  return true;
}

export async function setPassword() {
  const fields = ["Password", "The same again"].map((label) => passwordField({ label }));
  const explanation = "Changes then need this password. It is sent without encryption, so use it nowhere else.";
  if (!(await confirm("Lock the Web GUI?", explanation, "Lock", ...fields))) return;
  const [password, again] = fields.map(({ value }) => value);
  if (!password || password !== again) throw new ApiError("enter the same password twice");
  await post(`${PATH}?set=true&hash=${hashOf(password)}`);
}

export async function removePassword() {
  if (await askForPassword("Remove the password?", "Anybody can then make changes.", "Remove")) await remove(PATH);
}

async function toggle() {
  if (!lock.isClosed) lock.close();
  else if (await askForPassword("Unlock this tab?", "It locks again after ten idle minutes.", "Unlock")) lock.open();
}

/** `.update()` follows the lock. */
export function lockNotice() {
  const [text, action] = [el("p"), button("", toggle)];
  const element = el("aside", { class: "banner", "aria-label": "Lock", hidden: true }, text, row(action));
  element.update = () => {
    element.hidden = !lock.hasPassword;
    element.dataset.tone = lock.isClosed ? "warning" : "accent";
    setText(text, lock.isClosed ? "The Web GUI is locked: you can look, but not change." : "This tab is unlocked.");
    setText(action, lock.isClosed ? "Unlock…" : "Lock again");
  };
  return element;
}
