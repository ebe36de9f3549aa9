// The side views of refactorings and of clones.

import * as vscode from "vscode";
import type { Changes } from "./changes";
import { percent } from "./navigate";
import { type Kind, type Repository, requests, type Target } from "./protocol";
import { messageOf, type Server, settings } from "./server";
import { type Content, editable, icon, parent, type Row, Tree, WARNING } from "./tree";

/** The kind of change whose icon a refactoring borrows. */
const REFACTORING_KINDS: Record<string, Kind> = {
  rename: "rename",
  move: "move",
  reorder: "move",
  extract: "copy",
  inline: "glue",
  add: "insert",
  remove: "delete",
};

function link(label: string, target: Target | null, rest: Row = {}): Row {
  const command = target
    ? { title: "Show", command: "treelens.show", arguments: [target] }
    : undefined;
  return { label, description: target?.label, tooltip: label, command, ...rest };
}

function fileLink(target: Target): Row {
  const file = { resourceUri: vscode.Uri.parse(target.uri), iconPath: vscode.ThemeIcon.File };
  return link(target.label, target, { ...file, description: undefined });
}

function refactorings(repositories: Repository[]): Content {
  const rows = repositories.flatMap((repository) =>
    repository.refactorings.map((it, refactoring) =>
      link(it.message, it.new ?? it.old, {
        iconPath: icon(REFACTORING_KINDS[it.kind] ?? "update"),
        ...editable(repository, { uri: repository.uri, stamp: repository.stamp, refactoring }),
      }),
    ),
  );
  return { rows, message: rows.length > 0 ? undefined : "No refactorings." };
}

async function clones(server: Server, repositories: Repository[]): Promise<Content> {
  if (!settings().get("indexClones")) return { rows: [], message: "treelens.indexClones is off." };
  const findings = repositories
    .flatMap((repository) => repository.findings)
    .map(({ message, target, related }) =>
      link(message, target, { iconPath: WARNING, ...parent(related.map(fileLink)) }),
    );
  const classes = ((await server.ask(requests.clones, {}))?.classes ?? []).map(
    ({ kind, similarity, members }): Row => {
      const lines = Math.max(...members.map(({ range }) => range.end.line - range.start.line + 1));
      return {
        label: `${members.length} clones of ${lines} lines`,
        description: kind === "edited" ? `${percent(similarity)} alike` : kind,
        iconPath: new vscode.ThemeIcon("files"),
        ...parent(members.map(fileLink)),
      };
    },
  );
  const rows = [...findings, ...classes];
  if (rows.length > 0) return { rows };
  if (repositories.some((it) => it.pending)) return { rows, message: "Findings are to come." };
  return { rows, message: repositories.some((it) => it.readOnly) ? "No findings." : "No clones." };
}

export function showViews(server: Server, changes: Changes): vscode.Disposable {
  const log = (error: unknown) => server.log.warn(messageOf(error));
  return vscode.Disposable.from(
    new Tree("treelens.refactorings", changes, refactorings, log),
    new Tree("treelens.clones", changes, (repositories) => clones(server, repositories), log),
  );
}
