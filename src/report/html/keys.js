// Keys and buttons of the HTML report: next and previous change, a tick, and the theme.
"use strict";
(() => {
  const stops = [...document.querySelectorAll(".stop")];
  const headerHeight = () => document.querySelector("header").offsetHeight;
  let current = null;

  // A file that is ticked off shows only its heading.
  const boxOf = (stop) => (stop.closest(".read") ?? stop).getBoundingClientRect();
  const isInView = (stop) => boxOf(stop).bottom > 0 && boxOf(stop).top < innerHeight;

  // After a scroll or a followed link, the count starts again from what is in view.
  const go = (step) => {
    const below = stops.findIndex((stop) => boxOf(stop).top >= 0);
    const firstInView = below < 0 ? stops.length : below;
    let index = current && isInView(current) ? stops.indexOf(current) + step : firstInView + Math.min(step, 0);
    while (stops[index]?.closest(".read")) index += step;
    if (!stops[index]) return;
    current?.classList.remove("current");
    current = stops[index];
    current.classList.add("current");
    current.scrollIntoView({ block: "center" });
    // Enter opens a group, and Tab goes on from here.
    if (!current.matches("summary")) current.tabIndex = -1;
    current.focus({ preventScroll: true });
  };

  // The file of the current change, or else the first that is in view and not yet read.
  const tick = () => {
    const isShown = (it) => it.getBoundingClientRect().bottom > headerHeight() + 1 && isInView(it);
    const unread = [...document.querySelectorAll(".file:not(.read)")];
    const file = current && isInView(current) ? current.closest(".file") : unread.find(isShown);
    file?.querySelector("input")?.click();
  };

  const switchTheme = () => {
    const { style } = document.documentElement;
    const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    style.colorScheme = isDark ? "light" : "dark";
  };

  const actions = { next: () => go(1), previous: () => go(-1), tick, theme: switchTheme };
  const keys = { n: "next", j: "next", p: "previous", k: "previous", x: "tick", t: "theme" };
  for (const [id, action] of Object.entries(actions)) {
    document.getElementById(id)?.addEventListener("click", action);
  }
  addEventListener("keydown", (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey) actions[keys[event.key]]?.();
  });

  // A link may lead into a closed group, into folded code, or into a file that is ticked off.
  const reveal = (target) => {
    for (let it = target; it; it = it.parentElement) {
      if (it.matches("details")) it.open = true;
      if (it !== target && it.matches(".read")) it.classList.add("revealed");
    }
  };
  addEventListener("click", (event) => {
    const anchor = event.target.closest("a[href^='#']")?.getAttribute("href").slice(1);
    if (!anchor) return;
    current?.classList.remove("current");
    current = null;
    reveal(document.getElementById(anchor));
  });
})();
