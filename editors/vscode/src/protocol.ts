// The server's own requests, as docs/lsp.md gives them.

import {
  type CodeAction,
  type CodeActionParams,
  type ExecuteCommandParams,
  NotificationType,
  type Position,
  type Range,
  RequestType,
  type TextDocumentIdentifier,
} from "vscode-languageclient";

export const KINDS = ["insert", "delete", "update", "rename", "move", "copy", "glue"] as const;
export type Kind = (typeof KINDS)[number];

export interface Target {
  /** Today's name of the file, also on the old side. */
  uri: string;
  range: Range;
  side: "old" | "new";
  label: string;
  /** Its new side is the tip of a range. */
  readOnly?: boolean;
  /** Its file has no new side. */
  deleted?: boolean;
}

export interface Span {
  range: Range;
  kind: Kind | "format";
  change: number | null;
}

export interface Change {
  kind: Kind;
  message: string;
  old: Target | null;
  new: Target | null;
  /** Where `old` is, or was, in today's text. */
  anchor: Target | null;
}

export interface Spans {
  version: number | null;
  readOnly: boolean;
  base: string;
  old: Span[];
  new: Span[];
  changes: Change[];
}

export interface Refactoring {
  kind: string;
  message: string;
  old: Target | null;
  new: Target | null;
}

export interface Finding {
  kind: string;
  message: string;
  target: Target;
  related: Target[];
}

export interface Item {
  id: string;
  seen: boolean;
  change: number | null;
  message: string;
  target: Target;
}

export interface Group {
  id: string;
  seen: boolean;
  folded: boolean;
  kind: string;
  message: string;
  title: string;
  extent: string;
  details: string[];
  exceptions: Target[];
  places: { text: string; target: Target }[];
  /** Where a review stops for it. */
  target: Target | null;
}

export interface Step {
  /** Of the item or the group. */
  id: string | null;
  target: Target | null;
  message: string;
}

export interface Reviewable {
  kind: "branch" | "commit";
  name: string;
  base: string;
  subject: string | null;
}

/** What a revert, a stage or an unstage applies to. */
export type Subject =
  | { uri: string; file: true }
  | ({ uri: string; stamp: string } & (
      { changes: number[] } | { group: number } | { refactoring: number }
    ));

export interface File {
  path: string;
  status: "added" | "deleted" | "renamed" | "mode" | "modified";
  conflicted: boolean;
  items: Item[];
  first: Target;
  /** What its changes do not tell, such as that it was renamed. */
  message: string | null;
  target: Target;
}

export interface Repository {
  uri: string;
  base: string;
  error: string | null;
  stamp: string;
  readOnly: boolean;
  pending: boolean;
  left: number;
  total: number;
  files: File[];
  groups: Group[];
  changes: Change[];
  refactorings: Refactoring[];
  risks: Finding[];
  findings: Finding[];
}

export interface CloneClass {
  kind: string;
  similarity: number;
  members: Target[];
}

export interface Document {
  textDocument: TextDocumentIdentifier;
}

export interface Place extends Document {
  position: Position;
  side: "old" | "new";
}

const request = <Params, Result>(name: string) =>
  new RequestType<Params, Result | null, void>(`treelens/${name}`);

export const requests = {
  spans: request<Document, Spans>("spans"),
  baseText: request<Document, { base: string; text: string }>("baseText"),
  newText: request<Document, { base: string; text: string }>("newText"),
  bases: request<Partial<Document>, { bases: string[]; reviews: Reviewable[] }>("bases"),
  step: request<Partial<Place> & { backward: boolean }, Step>("step"),
  seen: request<
    Partial<Place> & { uri: string; ids?: string[]; seen?: boolean },
    { message: string }
  >("seen"),
  changes: request<object, { repositories: Repository[] }>("changes"),
  clones: request<object, { classes: CloneClass[] }>("clones"),
  similar: request<
    Document & { range: Range },
    { matches: { similarity: number; target: Target }[] }
  >("similar"),
  codeActions: new RequestType<CodeActionParams, CodeAction[] | null, void>(
    "textDocument/codeAction",
  ),
  execute: new RequestType<ExecuteCommandParams, { message: string } | null, void>(
    "workspace/executeCommand",
  ),
};

export const didUpdate = new NotificationType<{ uris: string[] }>("treelens/didUpdate");
