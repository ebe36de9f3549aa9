// A side view that shows rows made from the list of changes.

import * as vscode from "vscode";
import type { Changes } from "./changes";
import { coalesce } from "./coalesce";
import { withoutLinks } from "./inert";
import { colour } from "./paint";
import type { Kind, Repository, Subject } from "./protocol";

export interface Row extends Partial<vscode.TreeItem> {
  children?: Row[];
  /** What its check box marks as seen. */
  marks?: { uri: string; ids: string[] };
  /** What revert, stage and unstage apply to. */
  subject?: Subject;
}

export interface Content {
  rows: Row[];
  /** Shown above the rows. */
  message?: string;
  /** Shown beside the title, where a change moves no row. */
  description?: string;
}

const CHANGE_ICONS: Record<Kind, string> = {
  insert: "diff-added",
  delete: "diff-removed",
  update: "diff-modified",
  rename: "tag",
  move: "diff-renamed",
  copy: "copy",
  glue: "combine",
};

export const icon = (kind: Kind) =>
  new vscode.ThemeIcon(CHANGE_ICONS[kind], colour(kind, "Foreground"));

export const WARNING = new vscode.ThemeIcon(
  "warning",
  new vscode.ThemeColor("problemsWarningIcon.foreground"),
);

/** The fields of a row that has children. */
export function parent(children: Row[], isOpen = false): Row {
  const { Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
  return children.length > 0 ? { children, collapsibleState: isOpen ? Expanded : Collapsed } : {};
}

/** The fields of a row that can be reverted and staged, unless its text is read-only. */
export function editable(repository: Repository, subject: Subject): Row {
  return repository.readOnly ? {} : { subject, contextValue: "editable" };
}

export class Tree implements vscode.Disposable {
  readonly view: vscode.TreeView<Row>;

  private content: Content = { rows: [] };
  private parents = new Map<Row, Row | undefined>();
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly listeners: vscode.Disposable;

  constructor(
    id: string,
    changes: Changes,
    contentOf: (repositories: Repository[]) => Content | Promise<Content>,
    onError: (error: unknown) => void,
  ) {
    this.view = vscode.window.createTreeView<Row>(id, {
      manageCheckboxStateManually: true,
      treeDataProvider: {
        onDidChangeTreeData: this.changed.event,
        getTreeItem: (row) => Object.assign(new vscode.TreeItem(""), row),
        getChildren: (row) => (row ? row.children : this.content.rows),
        getParent: (row) => this.parents.get(row),
      },
    });
    const draw = coalesce(async () => {
      if (!this.view.visible) return;
      this.show(changes.repositories ? await contentOf(changes.repositories) : { rows: [] });
    }, onError);
    this.listeners = vscode.Disposable.from(
      changes.onChange(draw),
      this.view.onDidChangeVisibility(changes.refresh),
    );
    changes.addViewer(() => this.view.visible);
  }

  /** Selects the last row that `isWanted`, which is the innermost, if the view can be seen. */
  async select(isWanted: (row: Row) => boolean): Promise<void> {
    const row = [...this.parents.keys()].findLast(isWanted);
    // It fails if the rows are replaced meanwhile, and then there is nothing to select.
    if (row && this.view.visible) await this.view.reveal(row).then(undefined, () => undefined);
  }

  dispose(): void {
    vscode.Disposable.from(this.listeners, this.view, this.changed).dispose();
  }

  private show(next: Content): void {
    this.view.message = next.message && withoutLinks(next.message);
    this.view.description = next.description;
    if (JSON.stringify(next.rows) === JSON.stringify(this.content.rows)) return;
    this.content = next;
    this.parents = new Map();
    const adopt = (rows: Row[], owner?: Row) => {
      for (const row of rows) {
        this.parents.set(row, owner);
        adopt(row.children ?? [], row);
      }
    };
    adopt(next.rows);
    this.changed.fire();
  }
}
