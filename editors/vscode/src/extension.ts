// Starts the server and its views, and names the commands.

import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient";
import { compare, serveBase } from "./base";
import { withoutLinks } from "./inert";
import { choose, findSimilar, otherEnd, step } from "./navigate";
import { Painter } from "./paint";
import { fileOf } from "./places";
import { messageOf, Server, settings } from "./server";
import { pickBase, showStatus } from "./status";
import { showViews } from "./views";

let running: Server | undefined;

/** Changes the setting where it is decided, so that the change takes effect. */
async function toggle(): Promise<void> {
  const inWorkspace = settings().inspect("enabled")?.workspaceValue !== undefined;
  await settings().update("enabled", !settings().get("enabled"), !inWorkspace);
}

function showError(error: unknown): void {
  void vscode.window.showErrorMessage(`treelens: ${withoutLinks(messageOf(error))}`);
}

function inEditor(action: (editor: vscode.TextEditor, file: vscode.Uri) => Thenable<unknown>) {
  return async () => {
    const editor = vscode.window.activeTextEditor;
    const file = editor && fileOf(editor.document.uri);
    if (!file) throw new Error("open a file on disk first.");
    await action(editor, file);
  };
}

function commands(server: Server): Record<string, () => Promise<void>> {
  return {
    nextChange: inEditor((editor) => step(server, editor, 1)),
    previousChange: inEditor((editor) => step(server, editor, -1)),
    otherEnd: inEditor((editor) => otherEnd(server, editor)),
    compare: inEditor((editor, file) => compare(file, editor.selection)),
    revertChange: inEditor(() =>
      vscode.commands.executeCommand("editor.action.codeAction", {
        kind: "refactor.rewrite.treelens.revert",
        apply: "ifSingle",
      }),
    ),
    similarCode: inEditor(({ document, selection: { start, end } }, file) => {
      if (document.uri.scheme !== "file")
        throw new Error("select code in the file, not in its base.");
      return findSimilar(server, { uri: file.toString(), range: { start, end } });
    }),
    pickBase: () => pickBase(server),
    toggle,
    restart: () => server.restart(),
  };
}

export function activate(context: vscode.ExtensionContext): void {
  const server = new Server(context.extensionUri);
  running = server;
  server.commands.set("treelens.show", choose);
  server.commands.set("treelens.findSimilar", (place: lsp.Location) => findSimilar(server, place));
  void server.restart();

  const painter = new Painter(server);
  context.subscriptions.push(
    server,
    painter,
    serveBase(server),
    showStatus(server, painter),
    showViews(server),
  );
  for (const [name, command] of Object.entries(commands(server))) {
    const run = () => command().catch(showError);
    context.subscriptions.push(vscode.commands.registerCommand(`treelens.${name}`, run));
  }
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
