// Starts the server and its views, and names the commands.

import * as vscode from "vscode";
import type * as lsp from "vscode-languageclient";
import { act, chooseAction, restore, VERBS } from "./actions";
import { pickBase, pickReview } from "./bases";
import { Changes } from "./changes";
import { withoutLinks } from "./inert";
import { choose, findSimilar, otherEnd, step } from "./navigate";
import { Painter } from "./paint";
import { fileOf, TIP_SCHEME } from "./places";
import type { Target } from "./protocol";
import { Review } from "./review";
import { messageOf, Server, settings } from "./server";
import { showStatus } from "./status";
import type { Row } from "./tree";
import { closeVersions, compare, serveVersions } from "./versions";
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

type Command = (...args: never[]) => Promise<void>;

function commands(server: Server, review: Review): Record<string, Command> {
  const motion = (direction: 1 | -1) => () =>
    review.isUnderWay()
      ? review.step(direction)
      : inEditor((editor) => step(server, editor, direction))();
  // A menu of a list passes its row, and a menu of an editor its URI.
  const actions = VERBS.map(
    (verb) => [`${verb}Change`, (row?: Row) => act(server, verb, row?.subject)] as const,
  );
  return {
    ...Object.fromEntries(actions),
    chooseAction: () => chooseAction(server),
    restoreFile: () => restore(server),
    async review() {
      if (!(await pickReview(server))) return;
      await closeVersions();
      await review.begin();
    },
    async endReview() {
      await closeVersions();
      await server.endRange();
    },
    open: (target: Target) => review.open(target),
    markSeen: () => review.toggle("line"),
    markFileSeen: () => review.toggle("file"),
    markSeenAndNext: () => review.markAndStep(),
    nextChange: motion(1),
    previousChange: motion(-1),
    otherEnd: inEditor((editor) => otherEnd(server, editor)),
    compare: inEditor((editor, file) =>
      compare(server.range ? file.with({ scheme: TIP_SCHEME }) : file, editor.selection),
    ),
    similarCode: inEditor(({ document, selection: { start, end } }, file) => {
      if (document.uri.scheme !== "file")
        throw new Error("select code in the file, not in a version from git.");
      return findSimilar(server, { uri: file.toString(), range: { start, end } });
    }),
    pickBase: () => pickBase(server),
    toggle,
    restart: () => server.restart(),
  };
}

export function activate(context: vscode.ExtensionContext): void {
  const server = new Server(context);
  running = server;
  server.commands.set("treelens.show", (...targets: Target[]) => choose(server, ...targets));
  server.commands.set("treelens.findSimilar", (place: lsp.Location) => findSimilar(server, place));
  void server.restart();

  const painter = new Painter(server);
  const changes = new Changes(server);
  const review = new Review(server, changes, showError);
  context.subscriptions.push(
    server,
    painter,
    changes,
    review,
    serveVersions(server),
    showStatus(server, painter, changes),
    showViews(server, changes),
  );
  for (const [name, command] of Object.entries(commands(server, review))) {
    const run = (...args: never[]) => command(...args).catch(showError);
    context.subscriptions.push(vscode.commands.registerCommand(`treelens.${name}`, run));
  }
}

export async function deactivate(): Promise<void> {
  await running?.stop();
}
