// Puts the server's questions to the user: a warning as a dialog, and a choice as a list.

import * as vscode from "vscode";
import * as lsp from "vscode-languageclient";
import { withoutIcons, withoutLinks } from "./inert";

function capitalised(text: string): string {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

/** VS Code would show either in a corner, where it is easily missed. */
export async function answer({
  type,
  message,
  actions = [],
}: lsp.ShowMessageRequestParams): Promise<lsp.MessageActionItem | null> {
  const text = capitalised(message.replace(/^treelens: /, ""));
  if (type !== lsp.MessageType.Warning) {
    const items = actions.map((action) => ({ label: withoutIcons(action.title), action }));
    return (await vscode.window.showQuickPick(items, { title: text }))?.action ?? null;
  }
  const end = text.lastIndexOf("?") + 1;
  const options = { modal: true, detail: text.slice(end).trim() };
  // A dialog has a Cancel button of its own.
  const consent = actions.slice(0, 1);
  const question = withoutLinks(text.slice(0, end));
  return (await vscode.window.showWarningMessage(question, options, ...consent)) ?? null;
}
