// Whether this tab may change the device. With a password it may once unlocked, until it is left alone for a while.

const IDLE_MS = 10 * 60_000;

let hasPassword = false;
let openUntilMs = 0;

export const lock = {
  get hasPassword() {
    return hasPassword;
  },
  get isClosed() {
    return hasPassword && Date.now() >= openUntilMs;
  },
  follow(isSet) {
    hasPassword = isSet;
    if (!isSet) lock.close();
  },
  open: () => void (openUntilMs = Date.now() + IDLE_MS),
  close: () => void (openUntilMs = 0),
};

for (const activity of ["pointerdown", "keydown"]) {
  addEventListener(activity, () => Date.now() < openUntilMs && lock.open(), { capture: true });
}
