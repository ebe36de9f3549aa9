// The status bar item, which shows the base, and the picker behind it.

import * as vscode from "vscode";
import { withoutIcons } from "./inert";
import type { Painter } from "./paint";
import { activeFile, documentParams } from "./places";
import { requests } from "./protocol";
import { isFollowed, type Server, settings } from "./server";

export function showStatus(server: Server, painter: Painter): vscode.Disposable {
  const item = vscode.window.createStatusBarItem("base", vscode.StatusBarAlignment.Left, 100);
  item.name = "treelens";
  const set = (text: string, tooltip: string, command: string) => {
    Object.assign(item, { text, tooltip, command });
    item.show();
  };
  const update = () => {
    const document = vscode.window.activeTextEditor?.document;
    const answer = document && painter.answerFor(document);
    const count = answer?.changes.length ?? 0;
    void vscode.commands.executeCommand("setContext", "treelens.hasChanges", count > 0);
    if (!document || !(answer || isFollowed(document))) {
      item.hide();
    } else if (!settings().get("enabled")) {
      set("$(eye-closed) treelens", "treelens is off. Click to turn it on.", "treelens.toggle");
    } else if (server.failure) {
      set("$(warning) treelens", `${server.failure} Click to restart.`, "treelens.restart");
    } else if (answer) {
      const changes = `${count || "no"} change${count === 1 ? "" : "s"}`;
      const tooltip = `treelens: ${changes} in this file. Click to pick the base.`;
      const base = withoutIcons(answer.base);
      set(`$(type-hierarchy-sub) ${base}: ${changes}`, tooltip, "treelens.pickBase");
    } else {
      set("$(type-hierarchy-sub) treelens", "Click to pick the base.", "treelens.pickBase");
    }
  };
  return vscode.Disposable.from(
    item,
    server.onUpdate(update),
    painter.onPaint(update),
    vscode.window.onDidChangeActiveTextEditor(update),
  );
}

function describe(base: string): string {
  if (base === "HEAD") return "the last commit";
  if (base === "index") return "what is staged";
  return base.endsWith("...") ? `where HEAD left ${base.slice(0, -3)}` : "";
}

interface Choice extends vscode.QuickPickItem {
  base: string;
}

function choice(base: string, description: string): Choice {
  return { base, label: withoutIcons(base), description: withoutIcons(description) };
}

/** Offers the server's bases, and whatever revision the user types. */
export async function pickBase(server: Server): Promise<void> {
  const file = activeFile();
  const bases = (await server.ask(requests.bases, file ? documentParams(file) : {}))?.bases ?? [];
  const items = bases.map((base) => choice(base, describe(base)));

  const picker = vscode.window.createQuickPick<Choice>();
  picker.title = "Compare with";
  picker.placeholder = "Pick a base, or type a revision";
  picker.items = items;
  picker.onDidChangeValue((value) => {
    const base = value.trim();
    const typed = base && !bases.includes(base) ? [choice(base, "as typed")] : [];
    picker.items = [...items, ...typed];
  });
  const base = await new Promise<string | undefined>((resolve) => {
    picker.onDidAccept(() => resolve(picker.selectedItems[0]?.base));
    picker.onDidHide(() => resolve(undefined));
    picker.show();
  });
  picker.dispose();
  if (base) await server.setBase(base, file);
}
