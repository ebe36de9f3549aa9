// Ticks files off as read, lowers the counts, and remembers the ticks in the browser.
"use strict";
(() => {
  // The value is a JSON array of fingerprints, oldest first. Another format takes another key.
  const KEY = "treelens.ticks.v1";
  const MOST_TICKS = 10000;

  const files = [...document.querySelectorAll("section.file")].map((section) => ({
    section,
    entry: document.querySelector(`nav [href="#${section.id}"]`).parentElement,
    changes: section.dataset.changes.split(" ").filter(Boolean),
    fingerprint: section.dataset.fingerprint,
    isRead: false,
  }));
  const boxesOf = (file) => [file.section, file.entry].map((it) => it.querySelector("input"));

  // A browser may refuse storage. Ticks then last as long as the page is open.
  const load = () => {
    try {
      const stored = JSON.parse(localStorage.getItem(KEY));
      return Array.isArray(stored) ? stored : [];
    } catch {
      return [];
    }
  };
  const save = ({ fingerprint, isRead }) => {
    if (!fingerprint) return;
    const ticks = load().filter((it) => it !== fingerprint);
    if (isRead) ticks.push(fingerprint);
    try {
      localStorage.setItem(KEY, JSON.stringify(ticks.slice(-MOST_TICKS)));
    } catch {}
  };

  // One change may be in several files.
  const editsIn = (some) => new Set(some.flatMap((file) => file.changes)).size;
  const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

  const show = () => {
    const unread = files.filter((file) => !file.isRead);
    for (const file of files) {
      for (const it of [file.section, file.entry]) it.classList.toggle("read", file.isRead);
      for (const box of boxesOf(file)) box.checked = file.isRead;
    }
    for (const count of document.querySelectorAll("nav summary .count")) {
      const folder = count.closest("details");
      const inside = unread.filter((file) => folder.contains(file.entry));
      count.textContent = inside.length ? editsIn(inside) || "•" : "✓";
    }
    const edits = editsIn(unread) ? `${counted(editsIn(unread), "edit")} in ` : "";
    const left = unread.length ? `${edits}${counted(unread.length, "file")} left` : "Nothing left to read";
    document.getElementById("left").textContent = left;
    document.querySelector("progress").value = files.length - unread.length;
  };

  const tick = (file, isRead) => {
    file.isRead = isRead;
    file.section.classList.remove("revealed");
    save(file);
    const wasAbove = file.section.getBoundingClientRect().top < 0;
    show();
    // The file closes, and the reader would otherwise land somewhere in a later one.
    if (wasAbove && !file.entry.contains(document.activeElement)) file.section.scrollIntoView();
  };

  const restore = () => {
    const ticks = new Set(load());
    for (const file of files) if (file.fingerprint) file.isRead = ticks.has(file.fingerprint);
    show();
  };

  for (const file of files) {
    for (const box of boxesOf(file)) box.addEventListener("change", () => tick(file, box.checked));
  }
  addEventListener("storage", restore);
  restore();
})();
