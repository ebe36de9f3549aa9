// The server's own requests, as docs/lsp.md gives them.

import {
  NotificationType,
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
  message: string;
  target: Target;
  related: Target[];
}

export interface File {
  /** What its changes do not tell, such as that it was renamed. */
  message: string | null;
  target: Target;
}

export interface Repository {
  uri: string;
  base: string;
  error: string | null;
  /** An older server has none. */
  files?: File[];
  changes: Change[];
  refactorings: Refactoring[];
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

const request = <Params, Result>(name: string) =>
  new RequestType<Params, Result | null, void>(`treelens/${name}`);

export const requests = {
  spans: request<Document, Spans>("spans"),
  baseText: request<Document, { base: string; text: string }>("baseText"),
  bases: request<Partial<Document>, { bases: string[] }>("bases"),
  changes: request<object, { repositories: Repository[] }>("changes"),
  clones: request<object, { classes: CloneClass[] }>("clones"),
  similar: request<
    Document & { range: Range },
    { matches: { similarity: number; target: Target }[] }
  >("similar"),
};

export const didUpdate = new NotificationType<{ uris: string[] }>("treelens/didUpdate");
