// Keeps the server's list of changes current, for as long as anything shows it.

import { setTimeout as pause } from "node:timers/promises";
import * as vscode from "vscode";
import { coalesce } from "./coalesce";
import { type Repository, requests } from "./protocol";
import { messageOf, type Server } from "./server";

/** The list covers the whole workspace, so it rests between refreshes while the user types. */
const REST_MS = 300;

export class Changes implements vscode.Disposable {
  /** Undefined while the server is off, or nothing shows them. */
  repositories: Repository[] | undefined;
  readonly refresh: () => void;

  private readonly viewers: (() => boolean)[] = [];
  private readonly changed = new vscode.EventEmitter<void>();
  private readonly listener: vscode.Disposable;

  readonly onChange = this.changed.event;

  constructor(server: Server) {
    this.refresh = coalesce(
      async () => {
        const isShown = this.viewers.some((isShowing) => isShowing());
        if (!isShown && !this.repositories) return;
        const answer = isShown ? await server.ask(requests.changes, {}) : null;
        this.repositories = answer?.repositories;
        this.changed.fire();
        if (isShown) await pause(REST_MS);
      },
      (error) => server.log.warn(messageOf(error)),
    );
    this.listener = server.onUpdate(this.refresh);
  }

  /** The list is kept current while `isShowing` holds. Call `refresh` when it starts to. */
  addViewer(isShowing: () => boolean): void {
    this.viewers.push(isShowing);
    this.refresh();
  }

  /** Such as "3 of 12 left". */
  progress(): string | undefined {
    const sum = (count: (repository: Repository) => number) =>
      (this.repositories ?? []).reduce((all, repository) => all + count(repository), 0);
    const [left, total] = [sum((it) => it.left), sum((it) => it.total)];
    if (total === 0) return this.repositories && "nothing to read";
    return left === 0 ? `all ${total} seen` : `${left} of ${total} left`;
  }

  dispose(): void {
    this.listener.dispose();
    this.changed.dispose();
  }
}
