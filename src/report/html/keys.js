// Keys and buttons of the HTML report: next and previous change, and the theme.
"use strict";
(() => {
  const stops = [...document.querySelectorAll(".stop")];
  let current = null;

  const isInView = (row) => {
    const { top } = row.getBoundingClientRect();
    return top >= 0 && top < innerHeight;
  };

  // After a scroll or a followed link, the count starts again from what is in view.
  const go = (step) => {
    const below = stops.findIndex((row) => row.getBoundingClientRect().top >= 0);
    const firstInView = below < 0 ? stops.length : below;
    const index = current && isInView(current) ? stops.indexOf(current) + step : firstInView + Math.min(step, 0);
    const target = stops[Math.max(0, Math.min(stops.length - 1, index))];
    current?.classList.remove("current");
    current = target;
    current?.classList.add("current");
    current?.scrollIntoView({ block: "center" });
  };

  const switchTheme = () => {
    const { style } = document.documentElement;
    const isDark = style.colorScheme ? style.colorScheme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
    style.colorScheme = isDark ? "light" : "dark";
  };

  const actions = { next: () => go(1), previous: () => go(-1), theme: switchTheme };
  const keys = { n: "next", j: "next", p: "previous", k: "previous", t: "theme" };
  for (const [id, action] of Object.entries(actions)) {
    document.getElementById(id)?.addEventListener("click", action);
  }
  addEventListener("keydown", (event) => {
    if (!event.ctrlKey && !event.metaKey && !event.altKey) actions[keys[event.key]]?.();
  });

  // The far end of a copy may lie in folded code.
  addEventListener("click", (event) => {
    const anchor = event.target.closest("a[href^='#']")?.getAttribute("href").slice(1);
    const fold = anchor && document.getElementById(anchor)?.closest("details");
    if (fold) fold.open = true;
  });
})();
