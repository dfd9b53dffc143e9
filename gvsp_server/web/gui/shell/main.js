// Shows the page that the address names, and builds it anew after each boot of the device.

import { button } from "../parts/buttons.js";
import { emptyState, loading } from "../parts/layout.js";
import { device } from "./device.js";
import { buildFrame, focusPage, showContent, updateFrame } from "./frame.js";
import { Page } from "./page.js";
import { PAGES } from "./pages.js";
import { ApiError } from "./rest.js";

let shown = null;

function update() {
  const entry = PAGES.find(({ id }) => location.hash === `#/${id}`) ?? PAGES[0];
  const canShow = device.presence === "ready" || (entry.worksUnplugged && device.presence === "unplugged");
  if (!canShow && shown?.page?.signal.aborted) shown.page = null; // it failed to load, and gets another try
  const isOutdated = shown?.boot !== device.state?.boot || !shown?.page;
  if (shown?.entry !== entry || (canShow && isOutdated)) replacePage(entry, canShow);
  updateFrame(entry, device);
}

function replacePage(entry, canShow) {
  shown?.page?.leave();
  shown = { entry, boot: device.state?.boot, page: canShow ? new Page() : null };
  showContent(loading(canShow ? "Loading…" : "Waiting for the device…"));
  if (canShow) open(entry, shown.page);
}

async function open(entry, page) {
  try {
    const { default: show } = await import(`../pages/${entry.id}.js`);
    if (!page.signal.aborted) await show(page);
    if (!page.signal.aborted) showContent(page.root);
  } catch (error) {
    if (page.signal.aborted) return;
    page.leave();
    showContent(emptyState("This page could not be loaded", error.message, button("Reload", () => location.reload())));
    if (!(error instanceof ApiError)) throw error;
  }
}

buildFrame();
device.addEventListener("change", update);
addEventListener("hashchange", () => {
  update();
  focusPage();
});
update();
device.start();
