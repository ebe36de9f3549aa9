// Serves files as they are in the base, and opens them in the diff editor.

import path from "node:path";
import * as vscode from "vscode";
import { BASE_SCHEME, baseOf, documentParams, fileOf } from "./places";
import { requests } from "./protocol";
import type { Server } from "./server";

export function serveBase(server: Server): vscode.Disposable {
  const changed = new vscode.EventEmitter<vscode.Uri>();
  return vscode.Disposable.from(
    changed,
    vscode.workspace.registerTextDocumentContentProvider(BASE_SCHEME, {
      onDidChange: changed.event,
      async provideTextDocumentContent(uri, token) {
        const params = documentParams(fileOf(uri) ?? uri);
        return (await server.ask(requests.baseText, params, token))?.text ?? "";
      },
    }),
    server.onUpdate(() => {
      for (const { uri } of vscode.workspace.textDocuments) {
        if (uri.scheme === BASE_SCHEME) changed.fire(uri);
      }
    }),
  );
}

/** Opens the base beside the file, which stays editable. */
export async function compare(file: vscode.Uri, selection: vscode.Range): Promise<void> {
  const title = `${path.basename(file.fsPath)} (base ↔ now)`;
  await vscode.commands.executeCommand("vscode.diff", baseOf(file), file, title, { selection });
}
