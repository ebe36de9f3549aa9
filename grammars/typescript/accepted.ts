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
