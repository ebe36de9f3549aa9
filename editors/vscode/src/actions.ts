// Reverts, stages and unstages: at the cursor, in a selection, or what a row of a list stands for.

import * as vscode from "vscode";
import * as lsp from "vscode-languageclient";
import { withoutIcons } from "./inert";
import { say } from "./navigate";
import { documentParams } from "./places";
import { requests, type Subject } from "./protocol";
import type { Server } from "./server";

export const VERBS = ["stage", "unstage", "revert"] as const;
type Verb = (typeof VERBS)[number];

async function execute(server: Server, { command, arguments: args }: lsp.Command): Promise<void> {
  const result = await server.ask(requests.execute, { command, arguments: args });
  if (result) say(result.message);
}

/** What the server offers at the selection, the finest grain first. */
async function offered(server: Server, verbs: readonly Verb[]): Promise<lsp.Command[]> {
  const editor = vscode.window.activeTextEditor;
  if (editor?.document.uri.scheme !== "file") throw new Error("put the cursor in a file on disk.");
  const { start, end } = editor.selection;
  const only = verbs.map((verb) => `refactor.rewrite.treelens.${verb}`);
  const actions = await server.ask(requests.codeActions, {
    ...documentParams(editor.document.uri),
    range: lsp.Range.create(start.line, start.character, end.line, end.character),
    context: { only, diagnostics: [] },
  });
  return (actions ?? []).flatMap(({ title, command }) => (command ? { ...command, title } : []));
}

/** Without a subject, it takes the smallest part at the selection that can stand alone. */
export async function act(server: Server, verb: Verb, subject?: Subject): Promise<void> {
  const [command] = subject
    ? [lsp.Command.create(verb, `treelens.${verb}`, subject)]
    : await offered(server, [verb]);
  if (command) await execute(server, command);
  else say(`Nothing to ${verb} here`);
}

/** Offers every grain: the change, its refactoring, its group, its declaration and its file. */
export async function chooseAction(server: Server): Promise<void> {
  const commands = await offered(server, VERBS);
  if (commands.length === 0) {
    say("No change here");
    return;
  }
  const items = commands.map((command) => ({ label: withoutIcons(command.title), command }));
  const item = await vscode.window.showQuickPick(items, { title: "Stage, unstage or revert" });
  if (item) await execute(server, item.command);
}
