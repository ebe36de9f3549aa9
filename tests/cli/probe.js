// Uses the HTML report as a reader would, and writes down what it sees. A test calls one of the probes.
const all = (selector) => [...document.querySelectorAll(selector)];
const one = (selector) => document.querySelector(selector);
const press = (key) => dispatchEvent(new KeyboardEvent("keydown", { key }));
const texts = (selector) => all(selector).filter((it) => it.checkVisibility()).map((it) => it.textContent.trim());
const seen = [];

function links() {
  seen.push(`dead links: ${all("a").filter((link) => !one(link.getAttribute("href"))).length}`);
  seen.push(`ids used twice: ${all("[id]").length - new Set(all("[id]").map((it) => it.id)).size}`);
}

function unfolded() {
  seen.push(`title: ${document.title}`);
  seen.push(`scripts: ${document.scripts.length}, images: ${document.images.length}`);
  seen.push(`markup is text: ${all(".line").some((line) => line.textContent.includes("</script".concat(">&amp;")))}`);
  seen.push(`files: ${texts("nav a").join(", ")}`);
  links();
  for (const link of all(".labels a")) {
    seen.push(`${link.textContent}: ${one(link.getAttribute("href")).textContent}`);
  }

  const top = (element) => element.getBoundingClientRect().top;
  seen.push(`sides aligned: ${all(".row").every((row) => top(row.firstElementChild) === top(row.lastElementChild))}`);
  const folded = one("details .line");
  seen.push(`folded line visible: ${folded.checkVisibility()}`);
  folded.closest("details").querySelector("summary").click();
  seen.push(`after a click: ${folded.checkVisibility()}`);

  for (const key of "nnnp") {
    press(key);
    seen.push(`${key}: ${one(".current .line").id}`);
  }
  const background = () => getComputedStyle(document.body).backgroundColor;
  const before = background();
  press("t");
  seen.push(`themes: ${[before, background()].sort().join(" and ")}`);
}

function groups() {
  seen.push(`headline: ${one("h1").textContent}`);
  seen.push(`to read: ${texts(".file mark").join(" ")}`);
  seen.push(`example: ${texts(".group .line").join(" | ")}`);
  links();
  for (const group of all(".group")) {
    press("n");
    document.activeElement.click();
    const shown = [...group.querySelectorAll(".line")].filter((it) => it.checkVisibility());
    seen.push(`${group.querySelector(".words").textContent}: ${shown.length} lines`);
  }
  seen.push(`exceptions: ${texts(".exception .line, .exception .place").join(" at ")}`);

  for (const it of all(".group > details")) it.open = false;
  seen.push(`tree: ${texts("nav summary span, nav a")}`);
  one(".filter").click();
  seen.push(`${one(".filter").textContent}: ${texts("nav summary span, nav a")}`);
  const link = one("nav .entry.folded a");
  link.click();
  seen.push(`${link.textContent} leads into an open group: ${one(link.getAttribute("href")).checkVisibility()}`);
}

function counts() {
  const code = texts(".file .line").length ? "code" : "no code";
  seen.push(`${one("#left").textContent}; folders: ${texts("nav summary .count")}; ${code}`);
}

function tick() {
  counts();
  do press("n");
  while (!one(".file .current"));
  press("x");
  counts();
}

function report() {
  document.body.append(Object.assign(document.createElement("output"), { textContent: seen.join("\n") }));
}
