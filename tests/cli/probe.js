// Uses the HTML report as a reader would, and writes down what it sees.
const all = (selector) => [...document.querySelectorAll(selector)];
const press = (key) => dispatchEvent(new KeyboardEvent("keydown", { key }));
const current = () => document.querySelector(".current .line").id;
const background = () => getComputedStyle(document.body).backgroundColor;
const seen = [];

seen.push(`title: ${document.title}`);
seen.push(`scripts: ${document.scripts.length}, images: ${document.images.length}`);
seen.push(`markup is text: ${all(".line").some((line) => line.textContent.includes("</script".concat(">&amp;")))}`);
seen.push(`files: ${all("nav span").map((name) => name.textContent).join(", ")}`);
seen.push(`dead links: ${all("a").filter((link) => !document.querySelector(link.getAttribute("href"))).length}`);
for (const link of all(".labels a")) {
  seen.push(`${link.textContent}: ${document.querySelector(link.getAttribute("href")).textContent}`);
}

const top_ = (element) => element.getBoundingClientRect().top;
seen.push(`sides aligned: ${all(".row").every((row) => top_(row.firstElementChild) === top_(row.lastElementChild))}`);
const folded = document.querySelector("details .line");
seen.push(`folded line visible: ${folded.checkVisibility()}`);
folded.closest("details").querySelector("summary").click();
seen.push(`after a click: ${folded.checkVisibility()}`);

for (const key of "nnnp") {
  press(key);
  seen.push(`${key}: ${current()}`);
}
const before = background();
press("t");
seen.push(`themes: ${[before, background()].sort().join(" and ")}`);

document.body.append(Object.assign(document.createElement("output"), { textContent: seen.join("\n") }));
