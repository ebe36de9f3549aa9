import defer * as heavy from "./heavy.js";
export { default as data } from "./data.json" with { type: "json" };

class Counter {
  accessor count = 0;
}
