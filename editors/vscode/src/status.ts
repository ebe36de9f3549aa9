// The status bar item, which shows the base and how much has changed.

import * as vscode from "vscode";
import type { Changes } from "./changes";
import { withoutIcons } from "./inert";
import type { Painter } from "./paint";
import { isFollowed, type Server, settings } from "./server";

export function showStatus(server: Server, painter: Painter, changes: Changes): vscode.Disposable {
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
    const range = settings().get("enabled") && !server.failure ? server.range : undefined;
    if (range) {
      const text = `$(git-pull-request) ${withoutIcons(range.base)}: ${changes.progress() ?? "…"}`;
      set(text, "treelens: under review. Click for the list.", "treelens.changes.focus");
    } else if (!document || !(answer || isFollowed(document))) {
      item.hide();
    } else if (!settings().get("enabled")) {
      set("$(eye-closed) treelens", "treelens is off. Click to turn it on.", "treelens.toggle");
    } else if (server.failure) {
      set("$(warning) treelens", `${server.failure} Click to restart.`, "treelens.restart");
    } else if (answer) {
      const counted = `${count || "no"} change${count === 1 ? "" : "s"}`;
      const tooltip = `treelens: ${counted} in this file. Click to pick the base.`;
      const base = withoutIcons(answer.base);
      set(`$(type-hierarchy-sub) ${base}: ${counted}`, tooltip, "treelens.pickBase");
    } else {
      set("$(type-hierarchy-sub) treelens", "Click to pick the base.", "treelens.pickBase");
    }
  };
  return vscode.Disposable.from(
    item,
    server.onUpdate(update),
    painter.onPaint(update),
    changes.onChange(update),
    vscode.window.onDidChangeActiveTextEditor(update),
  );
}
