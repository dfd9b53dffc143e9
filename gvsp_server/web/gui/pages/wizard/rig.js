// Borrows the simulated rig for a calibration, and puts it back.

import { get, put } from "../../shell/rest.js";
import { memory } from "./memory.js";

/** `borrow()` holds the rig still, and `giveBack()` restores its pose and motion. Both may be called again. */
export function rigLoan(borrower) {
  const before = memory(`${borrower}.rig`);
  return {
    isBorrowed: () => before.get() !== null,
    async borrow() {
      const { pose, motion } = await get("/sim");
      if (before.get() === null) before.set({ pose, motion });
      if (motion.name !== "still") await put("/sim/motion", { name: "still" });
    },
    async giveBack() {
      if (before.get() === null) return;
      const { pose, motion } = before.get();
      await put("/sim/pose", pose);
      if (motion.name !== "trajectory") await put("/sim/motion", motion); // that would need its file again
      before.set(null);
    },
  };
}
