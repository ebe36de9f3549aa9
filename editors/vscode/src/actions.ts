// Reverts, stages and unstages at the cursor, in a selection or for a row, and restores files.

import * as vscode from "vscode";
import * as lsp from "vscode-languageclient";
import { withoutIcons } from "./inert";
import { say } from "./navigate";
import { requests, type Subject } from "./protocol";
import type { Server } from "./server";

export const VERBS = ["stage", "unstage", "revert"] as const;
type Verb = (typeof VERBS)[number];

async function execute(server: Server, { command, arguments: args }: lsp.Command): Promise<void> {
  const result = await server.ask(requests.execute, { command, arguments: args });
  if (result) say(result.message);
}

function selection(): { uri: string; range: lsp.Range } {
  const editor = vscode.window.activeTextEditor;
  if (editor?.document.uri.scheme !== "file") throw new Error("put the cursor in a file on disk.");
  const { start, end } = editor.selection;
  const range = lsp.Range.create(start.line, start.character, end.line, end.character);
  return { uri: editor.document.uri.toString(), range };
}

/** What the server offers at the selection: for each verb, the finest grain first. */
async function offered(server: Server): Promise<lsp.Command[]> {
  const { uri, range } = selection();
  const only = VERBS.map((verb) => `refactor.rewrite.treelens.${verb}`);
  const context = { only, diagnostics: [] };
  const actions = await server.ask(requests.codeActions, { textDocument: { uri }, range, context });
  return (actions ?? []).flatMap(({ title, command }) => (command ? { ...command, title } : []));
}

function isBesideChange(error: unknown): boolean {
  const data: unknown = error instanceof lsp.ResponseError && error.data;
  return typeof data === "object" && data !== null && "noChange" in data;
}

/** Without a subject, it takes the change at the cursor, or those in the selection. */
export async function act(server: Server, verb: Verb, subject?: Subject): Promise<void> {
  try {
    await execute(server, lsp.Command.create(verb, `treelens.${verb}`, subject ?? selection()));
  } catch (error) {
    if (!isBesideChange(error)) throw error;
    say(`Nothing to ${verb} here`);
  }
}

/** Brings back the files that a revert deleted. */
export function restore(server: Server): Promise<void> {
  return execute(server, lsp.Command.create("restore", "treelens.restore"));
}

/** Offers every grain: the change, its refactoring, its group, its declaration and its file. */
export async function chooseAction(server: Server): Promise<void> {
  const commands = await offered(server);
  if (commands.length === 0) {
    say("No change here");
    return;
  }
  const items = commands.map((command) => ({ label: withoutIcons(command.title), command }));
  const item = await vscode.window.showQuickPick(items, { title: "Stage, unstage or revert" });
  if (item) await execute(server, item.command);
}
