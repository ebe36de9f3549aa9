export type * from "./types";
export type * as types from "./types";
export * from "./data.json" with { type: "json" };

interface Pipe<in Input, out Output, in out State> {}
type Names = keyof import("./types").Table;
type Rows = import("./types").Row[];
type Cell = import("./types").Cell<number>;
const actual = load<typeof import("./types")>();

class Counter {
  static accessor count = 0;
}

for (using file of files) {
  read(file);
}

interface Lookup<E> {
  <K extends keyof E>(key: K): E[K]
  <K>(key: K, fallback: Map<K, E>): Promise<E>

  /** Don't ask twice. */
  <
    K,
    V = Found,
  >(keys: K[]): [K, V]
  // The last resort.
  <const K>(key: K): void
  <K>(): { key: K }
  <K>(key: K): K[]
  <K>(key: K): 'None' | 'Some'
  <K>(key: K): K
}

export default function (options: Options): void;
