// The side view: refactorings, changes by file, and clones.

import path from "node:path";
import { setTimeout as pause } from "node:timers/promises";
import * as vscode from "vscode";
import { coalesce } from "./coalesce";
import { withoutLinks } from "./inert";
import { percent } from "./navigate";
import { colour } from "./paint";
import { placeOf } from "./places";
import { type Kind, type Repository, requests, type Target } from "./protocol";
import { messageOf, type Server, settings } from "./server";

/** The lists cover the whole workspace, so they rest between refreshes while the user types. */
const REST_MS = 500;

const CHANGE_ICONS: Record<Kind, string> = {
  insert: "diff-added",
  delete: "diff-removed",
  update: "diff-modified",
  rename: "tag",
  move: "diff-renamed",
  copy: "copy",
  glue: "combine",
};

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

interface Row extends Partial<vscode.TreeItem> {
  children?: Row[];
}

interface Content {
  rows: Row[];
  /** Shown above the rows. */
  message?: string;
}

const icon = (kind: Kind) => new vscode.ThemeIcon(CHANGE_ICONS[kind], colour(kind, "Foreground"));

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
  const rows = repositories
    .flatMap((repository) => repository.refactorings)
    .map((it) =>
      link(it.message, it.new ?? it.old, {
        iconPath: icon(REFACTORING_KINDS[it.kind] ?? "update"),
      }),
    );
  return { rows, message: rows.length > 0 ? undefined : "No refactorings." };
}

function changes(repositories: Repository[]): Content {
  const files = new Map<string, Row[]>();
  for (const { message, target } of repositories.flatMap((repository) => repository.files ?? [])) {
    const row = { description: undefined, iconPath: new vscode.ThemeIcon("file") };
    if (message) files.set(target.uri, [link(message, target, row)]);
  }
  const placed = repositories
    .flatMap((repository) => repository.changes)
    .flatMap((change) => {
      const place = placeOf(change);
      return place ? { change, place, line: place.range.start.line + 1 } : [];
    });
  for (const { change, place, line } of placed.sort((a, b) => a.line - b.line)) {
    const rows = files.get(place.uri) ?? [];
    rows.push(
      link(change.message, place, { description: `line ${line}`, iconPath: icon(change.kind) }),
    );
    files.set(place.uri, rows);
  }
  const rows = [...files.keys()].sort().map((uri): Row => {
    const resourceUri = vscode.Uri.parse(uri);
    const folder = path.dirname(vscode.workspace.asRelativePath(resourceUri));
    return {
      id: uri,
      resourceUri,
      iconPath: vscode.ThemeIcon.File,
      description: folder === "." ? undefined : folder,
      collapsibleState: vscode.TreeItemCollapsibleState.Expanded,
      children: files.get(uri),
    };
  });
  const errors = repositories.flatMap((repository) => repository.error ?? []).join("\n");
  return { rows, message: errors || (rows.length > 0 ? undefined : "No changes.") };
}

async function clones(server: Server, repositories: Repository[]): Promise<Content> {
  if (!settings().get("indexClones")) return { rows: [], message: "treelens.indexClones is off." };
  const collapsibleState = vscode.TreeItemCollapsibleState.Collapsed;
  const warning = new vscode.ThemeIcon(
    "warning",
    new vscode.ThemeColor("problemsWarningIcon.foreground"),
  );
  const findings = repositories
    .flatMap((repository) => repository.findings)
    .map(({ message, target, related }) =>
      link(message, target, {
        iconPath: warning,
        collapsibleState,
        children: related.map(fileLink),
      }),
    );
  const classes = ((await server.ask(requests.clones, {}))?.classes ?? []).map(
    ({ kind, similarity, members }): Row => {
      const lines = Math.max(...members.map(({ range }) => range.end.line - range.start.line + 1));
      return {
        label: `${members.length} clones of ${lines} lines`,
        description: kind === "edited" ? `${percent(similarity)} alike` : kind,
        iconPath: new vscode.ThemeIcon("files"),
        collapsibleState,
        children: members.map(fileLink),
      };
    },
  );
  const rows = [...findings, ...classes];
  return { rows, message: rows.length > 0 ? undefined : "No clones." };
}

/** A tree that asks the server only while it can be seen. */
function showView(
  server: Server,
  id: string,
  contentOf: (repositories: Repository[]) => Content | Promise<Content>,
): vscode.Disposable {
  let content: Content = { rows: [] };
  const changed = new vscode.EventEmitter<void>();
  const view = vscode.window.createTreeView<Row>(id, {
    treeDataProvider: {
      onDidChangeTreeData: changed.event,
      getTreeItem: (row) => Object.assign(new vscode.TreeItem(""), { label: undefined }, row),
      getChildren: (row) => (row ? row.children : content.rows),
    },
  });
  const refresh = coalesce(
    async () => {
      if (!view.visible) return;
      const answer = await server.ask(requests.changes, {});
      const next = answer ? await contentOf(answer.repositories) : { rows: [] };
      if (JSON.stringify(next) !== JSON.stringify(content)) {
        content = next;
        view.message = content.message && withoutLinks(content.message);
        changed.fire();
      }
      await pause(REST_MS);
    },
    (error) => server.log.warn(messageOf(error)),
  );
  refresh();
  return vscode.Disposable.from(
    view,
    changed,
    server.onUpdate(refresh),
    view.onDidChangeVisibility(refresh),
  );
}

export function showViews(server: Server): vscode.Disposable {
  return vscode.Disposable.from(
    showView(server, "treelens.refactorings", refactorings),
    showView(server, "treelens.changes", changes),
    showView(server, "treelens.clones", (repositories) => clones(server, repositories)),
  );
}
