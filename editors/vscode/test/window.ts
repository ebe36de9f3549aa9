// What the tests do in a VS Code window and read from it.

import assert from "node:assert/strict";
import { setTimeout as pause } from "node:timers/promises";
import type { Locator, Page } from "playwright-core";
import { PATIENCE_MS } from "./workbench.ts";

/** Waits until `read` gives `expected`, or a text that matches it. */
export async function eventually(read: () => Promise<unknown>, expected: unknown): Promise<void> {
  const deadline = Date.now() + PATIENCE_MS;
  for (;;) {
    const actual = await read();
    try {
      if (expected instanceof RegExp) assert.match(String(actual), expected);
      else assert.deepEqual(actual, expected);
      return;
    } catch (error) {
      if (Date.now() > deadline) throw error;
    }
    await pause(100);
  }
}

/** Runs in the page: the text under each decoration of the kinds' theme colours, line by line. */
function readPaint(editor: Element): string[] {
  const probe = editor.appendChild(document.createElement("div"));
  const kinds = new Map<string, string>();
  for (const kind of ["insert", "delete", "update", "rename", "move", "copy", "glue"]) {
    probe.style.backgroundColor = `var(--vscode-treelens-${kind}Background, black)`;
    kinds.set(getComputedStyle(probe).backgroundColor, kind);
  }
  probe.remove();

  const characters: { text: string; x: number; y: number }[] = [];
  for (const line of editor.querySelectorAll(".view-line")) {
    const texts = document.createTreeWalker(line, NodeFilter.SHOW_TEXT);
    for (let node = texts.nextNode(); node; node = texts.nextNode()) {
      for (const [offset, text] of (node.textContent ?? "").split("").entries()) {
        const range = document.createRange();
        range.setStart(node, offset);
        range.setEnd(node, offset + 1);
        const { x, y, width, height } = range.getBoundingClientRect();
        characters.push({ text, x: x + width / 2, y: y + height / 2 });
      }
    }
  }
  return [...editor.querySelectorAll(".view-overlays .cdr")]
    .map((it) => ({
      kind: kinds.get(getComputedStyle(it).backgroundColor),
      box: it.getBoundingClientRect(),
    }))
    .sort((a, b) => a.box.y - b.box.y || a.box.x - b.box.x)
    .flatMap(({ kind, box }) => {
      const inside = characters.filter(
        ({ x, y }) => x > box.left && x < box.right && y > box.top && y < box.bottom,
      );
      return kind
        ? `${kind}: ${inside
            .map(({ text }) => text)
            .join("")
            .replace(/\s/g, " ")}`
        : [];
    });
}

export class Window {
  readonly page: Page;

  constructor(page: Page) {
    this.page = page;
  }

  private texts = async (selector: string) =>
    (await this.page.locator(selector).filter({ visible: true }).allTextContents()).map((text) =>
      text.replace(/\s+/g, " ").trim(),
    );

  lenses = () => this.texts(".codelens-decoration a");
  problems = () => this.texts(".markers-panel .monaco-list-row");
  notifications = () => this.texts(".notification-toast");
  dialog = () => this.texts(".monaco-dialog-box");
  hover = () => this.texts(".monaco-hover");
  choices = () => this.texts(".quick-input-list .monaco-list-row");
  sideView = () => this.texts(".sidebar .monaco-list-row");
  status = async () => (await this.texts('[id="treelens.treelens.base"]')).join();
  paint = () => this.editor().evaluate(readPaint);
  basePaint = () =>
    this.page.locator(".editor.original .monaco-editor").first().evaluate(readPaint);

  /** The active tab and the cursor, such as "report.py Ln 6, Col 5". */
  here = async () =>
    [
      ...(await this.texts(".tab.active .monaco-icon-label-container")),
      ...(await this.texts('[id="status.editor.selection"]')),
    ].join(" ");

  /** The texts that decorations add at the ends of lines. */
  notes = () =>
    this.editor()
      .locator('.view-line [class*="TextEditorDecorationType"]')
      .evaluateAll((spans) => spans.map((span) => getComputedStyle(span, "::after").content));

  /** The backgrounds that the diff editor itself gives to lines that it takes for new or gone. */
  diffColours = () =>
    this.page
      .locator(".view-overlays :is(.line-insert, .char-insert, .line-delete, .char-delete)")
      .evaluateAll((all) => [...new Set(all.map((it) => getComputedStyle(it).backgroundColor))]);

  /** The first row of the side view that has this text. */
  row(text: string | RegExp): Locator {
    const rows = '.sidebar [role="tree"][aria-label^="Review"] .monaco-list-row';
    return this.page.locator(rows, { hasText: text }).first();
  }

  async review(name: string): Promise<void> {
    await this.page.locator('[id="status.problems"]').waitFor();
    await this.command("treelens: Review a Branch or Commit…");
    await this.page.getByPlaceholder("Pick a branch or a commit").waitFor();
    await this.choose(name);
  }

  /** The editor of the file itself, in a diff editor too. */
  editor(): Locator {
    return this.page
      .locator(
        '.editor-instance .monaco-editor:is([data-uri^="vscode-remote:"], [data-uri^="treelens-tip:"])',
      )
      .filter({ visible: true });
  }

  async openFile(name: string): Promise<void> {
    // A file that is opened while the workbench is starting gets no squiggles.
    await this.page.locator('[id="status.problems"]').waitFor();
    await this.page
      .locator(".explorer-folders-view .monaco-list-row", { hasText: name })
      .dblclick();
    await this.page.mouse.move(0, 0); // Or a tooltip would cover the next file.
    await this.page.locator(`.monaco-editor.focused[data-uri$="${name}"]`).waitFor();
  }

  /** Types into the quick input that is open, and takes the row that then shows `label`. */
  async choose(typed: string, label = typed): Promise<void> {
    await this.page.locator(".quick-input-box input").fill(typed);
    await this.page
      .locator(".quick-input-list .monaco-list-row")
      .getByText(label, { exact: true })
      .first()
      .click();
  }

  async command(title: string): Promise<void> {
    // The palette lists the commands that were enabled when it opened.
    const row = this.page.locator(".quick-input-list").getByText(title, { exact: true }).first();
    await eventually(async () => {
      await this.page.keyboard.press("F1");
      await this.page.locator(".quick-input-box input").fill(`>${title}`);
      const listed = await row.waitFor({ timeout: 5000 }).then(
        () => true,
        () => false,
      );
      if (!listed) await this.page.keyboard.press("Escape");
      return listed;
    }, true);
    await row.click();
  }

  async goTo(line: number, column = 1): Promise<void> {
    await this.page.keyboard.press("Control+g");
    await this.page.locator(".quick-input-box input").fill(`:${line}:${column}`);
    await eventually(this.choices, new RegExp(`line ${line}\\b`));
    await this.page.keyboard.press("Enter");
    await eventually(this.here, new RegExp(`Ln ${line}, Col ${column}$`));
  }

  async answer(button: string): Promise<void> {
    const dialog = this.page.locator(".monaco-dialog-box");
    await dialog.getByRole("button", { name: button, exact: true }).click();
  }

  async press(key: string, times = 1): Promise<void> {
    for (let count = 0; count < times; count++) await this.page.keyboard.press(key);
  }

  async followLens(title: string | RegExp): Promise<void> {
    await this.page.locator(".codelens-decoration a", { hasText: title }).first().click();
  }

  async widenSideBar(pixels: number): Promise<void> {
    const bar = await this.page.locator(".part.sidebar").boundingBox();
    if (!bar) throw new Error("the side bar is hidden");
    const y = bar.y + bar.height / 4;
    await this.page.mouse.move(bar.x + bar.width + 1, y);
    await this.page.mouse.down();
    await this.page.mouse.move(bar.x + bar.width + pixels, y);
    await this.page.mouse.up();
    await this.page.mouse.move(0, 0);
  }

  async openSideView(): Promise<void> {
    await this.page.locator('.activitybar a[aria-label^="treelens"]').click();
  }
}
