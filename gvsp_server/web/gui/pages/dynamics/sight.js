// Polls for a picture only while somebody can see it.

/** As `page.poll`, but the task rests while the element is scrolled out of sight. */
export function pollInSight(page, element, task, intervalMs) {
  let isInSight = false;
  const pollNow = page.poll(() => isInSight && task(), intervalMs);
  const observer = new IntersectionObserver((entries) => {
    isInSight = entries.at(-1).isIntersecting;
    pollNow();
  }, { rootMargin: "200px" });
  observer.observe(element);
  page.onLeave(() => observer.disconnect());
}
